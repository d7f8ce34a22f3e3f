package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.CodeScorer;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.store.calibration.Evidence;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.HubLists;
import dev.amphib.internal.util.math.Keys;
import dev.amphib.internal.util.math.Points;
import org.jspecify.annotations.Nullable;

/**
 * Adaptive Navigation with Metric Switch: a {@link BeamSearch} that takes m steps by Euclidean distance, and then goes on by
 * inner product from the same candidates until its {@link Termination} is met.
 */
public final class Anms {
    public static final int NO_NODE = -1;

    /** A narrower beam could not show a crowd. */
    private static final int LEAST_POOL_BEAM = 16;

    /** Short of this share of the beam in a crowd, re-scoring those within error costs less than walking on vectors. */
    private static final double CROWD = 0.7;

    /** Room in the visited set for a walk that has no end in sight; it grows if need be. */
    private static final int LONG_WALK = 1 << 14;

    private static final int DEEPEST_MATCH = StopCurve.DEPTHS.getLast();
    private static final int CAUTIOUS_POOL = 400;
    private static final int WALK_PER_ENTRY = 4;
    private static final int RETRIED_PER_SCORE = 2;

    private final Graph graph;
    private final Scorer fast;
    private final ExactScorer exact;
    private final BeamSearch search;
    private final @Nullable HubScan hubs;
    private final double[] target;
    private Query query = new Query();
    private StopRule rule = StopRule.Doubt.endless(new Route(0, 0, 0, 1));
    private Termination termination = Termination.AT_ONCE;
    private int pool;
    private boolean isRefined;
    private float scoreOrigin;
    private boolean mayWiden;
    private boolean hasRetried;
    /** Null while the walk has had no route that reads hubs. */
    private @Nullable HubScan feeder;

    public Anms(Graph graph) {
        this.graph = graph;
        this.exact = new ExactScorer(graph);
        Codes codes = graph.codes();
        this.fast = codes == null ? exact : codes.newScorer(graph.space());
        this.search = new BeamSearch(graph.edges(), graph.nodes().size(), fast);
        HubLists lists = graph.entries().hubs();
        this.hubs = lists == null ? null : new HubScan(lists, fast, search);
        this.target = graph.vectors().newPoint();
    }

    /** How many of the best nodes the doubt is taken over. */
    public static int beamWidth(int k) {
        return Math.max(k, StopRule.LEAST_BEAM);
    }

    static int matchRank(int beamWidth) {
        return Math.min(beamWidth, DEEPEST_MATCH);
    }

    /**
     * Takes a walk as far as its metric switch.
     *
     * @param filter which nodes the beam may hold, or null for all
     * @param hidden a node to walk as if it were absent, or {@link #NO_NODE}
     */
    public Anms start(
            Query query, StopRule rule, Termination termination, @Nullable RowFilter filter, long budget, int hidden) {
        this.query = query;
        this.rule = rule;
        this.termination = termination;
        Route route = rule.route();
        pool = rule instanceof StopRule.Pool fixed ? fixed.ef() : 0;
        isRefined = false;
        hasRetried = false;
        scoreOrigin = 0;
        mayWiden = pool == 0 && route.entries() < graph.entries().size();
        search.start(
                fast,
                route,
                pool > 0 ? Math.max(pool, LEAST_POOL_BEAM) : beamWidth(query.k()),
                filter,
                Double.isFinite(rule.work()) ? rule.work() : LONG_WALK);
        if (hidden != NO_NODE) {
            search.hide(hidden);
        }
        boolean switches = route.euclideanSteps() > 0 && budget / 2 >= query.k() && !query.isEuclidean();
        if (switches) {
            // The switch scores each of these nodes again.
            search.limit(budget / 2);
            walkByDistance(route);
        }
        search.limit(budget);
        query.aim(fast);
        if (switches) {
            search.switchTo(fast);
        } else {
            search.enter(graph.entries(), route.entries());
        }
        feeder = null;
        startHubs(route);
        return this;
    }

    private void startHubs(Route route) {
        if (feeder != null || hubs == null || !route.readsHubs()) {
            return;
        }
        feeder = hubs;
        if (!hubs.start(query.k())) {
            // Its cap is too low for them, and the route has few other entry points.
            search.enter(graph.entries(), (int) Math.min(graph.entries().size(), search.allowance() / WALK_PER_ENTRY));
        }
    }

    /** Heads for the point in the query's direction that is as far out as answers typically lie. */
    private void walkByDistance(Route route) {
        System.arraycopy(graph.space().centre(), 0, target, 0, target.length);
        Points.addScaled(target, query.direction(), graph.space().answerNorm());
        fast.aimAt(target);
        search.enter(graph.entries(), route.entries());
        while (search.resume()
                || (search.allowance() > 0
                        && search.expansions() < route.euclideanSteps()
                        && search.choose(1, Keys.NONE + 1))) {
            search.expand();
        }
    }

    /** Has a walk that is over go on, for more results and by the rule for that many. */
    public void deepen(int depth, StopRule next, Termination nextTermination, long budget) {
        if (next.route().entries() > rule.route().entries()) {
            search.enter(graph.entries(), next.route().entries());
        }
        rule = next;
        termination = nextTermination;
        pool = next instanceof StopRule.Pool fixed ? Math.max(pool, fixed.ef()) : 0;
        search.broaden(pool > 0 ? Math.max(pool, LEAST_POOL_BEAM) : beamWidth(depth), next.route());
        search.limit(budget);
        startHubs(next.route());
    }

    /** Takes all the hops. */
    public BeamSearch run() {
        while (chooseHop()) {
            search.expand();
        }
        return search;
    }

    /** Chooses the next hop, for the caller to {@link BeamSearch#expand}. Returns false once the walk is over. */
    public boolean chooseHop() {
        if (search.allowance() <= 0) {
            return false;
        }
        if (search.resume()) {
            return true;
        }
        if (feeder != null) {
            feeder.feed();
        }
        widenIfLong();
        if (pool > 0 && search.chooseWithin(pool)) {
            return true;
        }
        if (search.expansions() < termination.earliest(this)) {
            return search.choose();
        }
        if (refineIfCrowded() || broadenIfUnfamiliar()) {
            return chooseHop();
        }
        return termination.isMet(this) ? widenIfStrange() && chooseHop() : search.choose();
    }

    /** A long walk may have started far from some answers, and can afford all the entry points. */
    private void widenIfLong() {
        if (mayWiden
                && search.walked() > (long) WALK_PER_ENTRY * graph.entries().size()) {
            mayWiden = false;
            search.enter(graph.entries(), graph.entries().size());
        }
    }

    /** A walk that ends no better than a random direction's may be in the wrong cluster. Returns whether it has tried more entry points. */
    private boolean widenIfStrange() {
        if (!mayWiden
                || hasRetried
                || feeder != null
                || !(rule instanceof StopRule.Doubt doubt
                        && doubt.threshold().isStrange(match(search.beam().width())))) {
            return false;
        }
        hasRetried = true;
        search.enter(graph.entries(), (int) Math.min(graph.entries().size(), RETRIED_PER_SCORE * search.walked()));
        return true;
    }

    /** Turns to the stored vectors, once, where the codes or float32 cannot tell the beam's nodes apart. */
    private boolean refineIfCrowded() {
        if (isRefined || search.allowance() <= search.candidates().size() || !search.isCrowded(CROWD)) {
            return false;
        }
        isRefined = true;
        scoreOrigin = Keys.score(search.beam().last());
        query.aim(exact).zeroAt(search.beam().lastNode());
        search.switchTo(exact);
        return true;
    }

    private boolean broadenIfUnfamiliar() {
        if (!(rule instanceof StopRule.Pool fixed)
                || fixed.unfamiliarBelow() == Float.NEGATIVE_INFINITY
                || pool > fixed.ef()
                || match(1) >= fixed.unfamiliarBelow()) {
            return false;
        }
        pool = Math.max(pool + 1, Math.max(CAUTIOUS_POOL, 2 * query.k()));
        search.broaden(pool, fixed.cautious());
        search.enter(graph.entries(), graph.entries().size());
        return true;
    }

    /** How well the query matches the data, whatever the filter: the score at the end of a beam. See {@link Evidence}. */
    public float match(int beamWidth) {
        Beam beam = search.beam();
        return scoreOf(
                beam.isFiltered() ? search.candidates().bound(matchRank(beamWidth)) : beam.bound(matchRank(beamWidth)));
    }

    float scoreOf(int key) {
        return scoreOrigin + Keys.score(key);
    }

    int keyOf(float score) {
        return Math.max(Keys.NONE + 1, Keys.of(score - scoreOrigin));
    }

    /** The walk's scorer of codes, which is aimed at its query, if there are codes. */
    public @Nullable CodeScorer codes() {
        return fast instanceof CodeScorer codes ? codes : null;
    }

    /** Whether the walk has turned to the stored vectors, whose keys count from the score at which it did. */
    boolean isRefined() {
        return isRefined;
    }

    /** Whether the walk's budget kept it from hubs that it would have read. */
    public boolean hasSkippedHubs() {
        return feeder != null && feeder.isCurtailed();
    }

    public BeamSearch search() {
        return search;
    }
}
