package dev.amphib.internal.search;

import dev.amphib.Metric;
import dev.amphib.internal.codes.Codes;
import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Keys;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.rules.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Adaptive Navigation with Metric Switch: m steps by Euclidean distance, then inner product on the same candidates, until
 * a {@link StopRule} is met.
 */
public final class Anms {
    public static final int NO_NODE = -1;

    /** Fewer leaders than this could not show a crowd. */
    private static final int LEAST_LEADERS = 16;

    /** Short of this share of the leaders in a crowd, re-scoring those within error costs less than walking on vectors. */
    private static final double CROWD = 0.7;

    /** Room in the visited set for a walk that has no end in sight; it grows if need be. */
    private static final int LONG_WALK = 1 << 14;

    private static final int CAUTIOUS_POOL = 400;
    private static final int WALK_PER_ENTRY = 4;

    private final Graph graph;
    private final Scorer fast;
    private final ExactScorer exact;
    private final GraphWalk walk;
    private final StopCheck stop;
    private final double[] direction;
    private final double[] target;
    private double[] query;
    private Plan plan;
    private StopRule rule;
    private int pool;

    private int k;
    private boolean isRefined;
    private boolean mayWiden;

    private int hidden = NO_NODE;

    public Anms(Graph graph) {
        this.graph = graph;
        this.exact = new ExactScorer(graph);
        Codes codes = graph.codes();
        this.fast = codes == null ? exact : codes.newScorer(graph.space());
        this.walk = new GraphWalk(graph.edges(), graph.nodes().size(), fast);
        this.direction = graph.vectors().newPoint();
        this.target = graph.vectors().newPoint();
        this.query = target;
        this.plan = Plan.endless(new Route(0, 0, 0, 1));
        this.rule = plan.rule();
        this.stop = new StopCheck(walk, rule);
    }

    /** Leaves a node out of the walks from now on. */
    public void hide(int node) {
        hidden = node;
    }

    /** Takes a walk as far as its metric switch. The query and the plan must stay as they are until it ends. */
    public void begin(double[] query, int k, Plan plan, @Nullable NodeFilter qualifies, long budget) {
        this.query = query;
        this.k = k;
        this.plan = plan;
        rule = plan.rule();
        stop.start(rule, k, qualifies != null);
        isRefined = false;
        pool = rule.ef();
        mayWiden = rule.ef() == 0 && plan.entries() < graph.entries().size();
        walk.start(fast, plan.dominators(), plan.euclidean(), Double.isFinite(rule.work()) ? rule.work() : LONG_WALK);
        walk.lead(Math.max(rule.ef(), rule.weighsDoubt() ? witnesses(k) : LEAST_LEADERS), qualifies);
        walk.limit(budget);
        if (hidden != NO_NODE) {
            walk.hide(hidden);
        }
        if (plan.euclideanSteps() == 0 || budget / 2 < k || graph.metric() == Metric.EUCLIDEAN) {
            aim(fast, query);
            walk.offer(graph.entries().nodes(), plan.entries());
            return;
        }
        // The switch scores each of these nodes again.
        walk.limit(budget / 2);
        fast.aimAt(atAnswerNorm(query));
        walk.offer(graph.entries().nodes(), plan.entries());
        while (walk.resume()
                || (walk.allowance() > 0
                        && walk.expansions() < plan.euclideanSteps()
                        && walk.choose(1, Keys.NONE + 1))) {
            walk.advance();
        }
        walk.limit(budget);
        walk.switchTo(aim(fast, query));
    }

    /** How many leaders the doubt is taken over. */
    public static int witnesses(int k) {
        return Math.max(k, StopRule.LEAST_WITNESSES);
    }

    /** Chooses the next hop, for the caller to take. Returns false once the walk is over. */
    public boolean chooseHop() {
        if (walk.allowance() <= 0) {
            return false;
        }
        if (walk.resume()) {
            return true;
        }
        widenIfLong();
        if (pool > 0 && walk.chooseWithin(pool)) {
            return true;
        }
        if (walk.expansions() < stop.earliest()) {
            return walk.choose();
        }
        if (refineIfCrowded() || broadenIfUnfamiliar()) {
            return chooseHop();
        }

        return rule.weighsDoubt() && !stop.isMet() && walk.choose();
    }

    private boolean broadenIfUnfamiliar() {
        if (rule.unfamiliarBelow() == Float.NEGATIVE_INFINITY
                || pool > rule.ef()
                || match(1) >= rule.unfamiliarBelow()) {
            return false;
        }
        pool = Math.max(pool + 1, Math.max(CAUTIOUS_POOL, 2 * k));
        walk.broaden(
                pool, plan.cautiousEdges().dominators(), plan.cautiousEdges().euclidean());
        walk.offer(graph.entries().nodes(), graph.entries().size());
        return true;
    }

    /** Says about what share of the nodes qualifies, so that fewer need be tested. */
    void expectShare(double share) {
        walk.expectShare(share);
    }

    StopCheck stop() {
        return stop;
    }

    boolean isRefined() {
        return isRefined;
    }

    /** A long walk may have started far from some answers, and can afford all the entry points. */
    public void widenIfLong() {
        if (mayWiden && walk.scored() > (long) WALK_PER_ENTRY * graph.entries().size()) {
            mayWiden = false;
            walk.offer(graph.entries().nodes(), graph.entries().size());
        }
    }

    /** See {@link StopCheck#match}. */
    public float match(int witnesses) {
        return stop.match(witnesses);
    }

    /** Turns to the stored vectors, once, where the codes or float32 cannot tell the leaders apart. */
    public boolean refineIfCrowded() {
        if (isRefined || walk.allowance() <= walk.candidates().size() || !walk.isCrowded(CROWD)) {
            return false;
        }
        isRefined = true;
        stop.moveOrigin(Keys.score(walk.leaders().last()));
        aim(exact, query);
        exact.zeroAt(walk.leaders().lastNode());
        walk.switchTo(exact);
        return true;
    }

    /** Makes a scorer rank nodes as the index's metric does for a query. */
    public <T extends Scorer> T aim(T scorer, double[] query) {
        if (graph.metric() == Metric.EUCLIDEAN) {
            scorer.aimAt(query);
        } else {
            scorer.aimAlong(directionOf(query));
        }
        return scorer;
    }

    private double[] directionOf(double[] query) {
        System.arraycopy(query, 0, direction, 0, query.length);
        Points.normalise(direction);
        return direction;
    }

    /** The query's length does not affect its answers, so it must not affect the path either. */
    private double[] atAnswerNorm(double[] query) {
        System.arraycopy(graph.space().centre(), 0, target, 0, target.length);
        Points.addScaled(target, directionOf(query), graph.space().answerNorm());
        return target;
    }

    /** The scorer that walks start with. */
    public Scorer scorer() {
        return fast;
    }

    public GraphWalk walk() {
        return walk;
    }
}
