package dev.amphib.internal.search;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.format.Edges;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Keys;
import org.jspecify.annotations.Nullable;

/**
 * The paper's greedy search (its Algorithm 1), shared by both stages of the build and both phases of ANMS. A hop has
 * four steps: two start cache misses and two use what they brought, so that several walks can share their waits.
 */
public final class GraphWalk {
    /** A hop adds this share to the expansions so far. A long walk would reach them all anyway, and their misses overlap. */
    private static final int GROWTH_DIVISOR = 5;

    private static final int LEAST_BREADTH = 2;

    /** A pool of ef starts with hops of at least ef over this. */
    private static final int POOL_PER_BREADTH = 16;

    private static final int SMALLEST_CROWD = 8;
    private static final int ERROR_PROBES = 8;
    private static final float[] RECIPROCALS = new float[64];

    static {
        for (int sightings = 0; sightings < RECIPROCALS.length; sightings++) {
            RECIPROCALS[sightings] = 1f / Math.max(1, sightings);
        }
    }

    private final Edges.Lister lister;
    private final Candidates candidates = new Candidates();
    private final Leaders leaders = new Leaders(candidates);
    private final VisitedSet visited;
    private final int[] parents = new int[Edges.Lister.MAX_NODES];
    private final int[] batch = new int[Scorer.MAX_BATCH + Kernels.SLACK];
    private final float[] scores = Scorer.newScores();
    private int[] chosen = new int[Edges.Lister.MAX_NODES];
    private Scorer scorer;
    private int dominators;
    private int euclidean;
    private int chosenCount;
    private int chosenDone;
    private int parentCount;
    private int gathered;
    private int expansions;
    private long scored;
    private long budget;

    public GraphWalk(Edges edges, int nodes, Scorer scorer) {
        this.lister = edges.newLister();
        this.visited = VisitedSet.of(nodes);
        this.scorer = scorer;
    }

    /** Starts a walk on some edges of each kind, which is expected to score a number of nodes. */
    public void start(Scorer scorer, int dominators, int euclidean, double expected) {
        this.scorer = scorer;
        this.dominators = dominators;
        this.euclidean = euclidean;
        candidates.clear();
        visited.reset(expected);
        chosenCount = 0;
        chosenDone = 0;
        expansions = 0;
        scored = 0;
        budget = Long.MAX_VALUE;
    }

    /** Sets how many leaders to keep, and which nodes may be among them. */
    public void lead(int depth, @Nullable NodeFilter qualifies) {
        leaders.start(depth, qualifies);
    }

    void expectShare(double share) {
        leaders.expectShare(share);
    }

    /** Goes on with more leaders, and other edges. */
    void broaden(int depth, int dominators, int euclidean) {
        leaders.deepen(depth);
        this.dominators = dominators;
        this.euclidean = euclidean;
    }

    /** Bounds the nodes that this walk scores. */
    void limit(long most) {
        budget = most;
    }

    /** How many more nodes this walk may score. */
    long allowance() {
        return budget - scored;
    }

    /** Walks as if a node were not in the graph, so that its own vector makes a fair query. */
    void hide(int node) {
        batch[0] = node;
        visited.keepUnseen(batch, 1);
    }

    /** Adds candidates from outside the graph's edges. */
    public void offer(int[] nodes, int count) {
        for (int from = 0; from < count; from += Scorer.MAX_BATCH) {
            int size = Math.min(Scorer.MAX_BATCH, count - from);
            System.arraycopy(nodes, from, batch, 0, size);
            keepUnseen(size);
            fetchCodes();
            score();
        }
    }

    /** Scores every candidate afresh. */
    public void switchTo(Scorer next) {
        scorer = next;
        for (int from = 0; from < candidates.size(); from += Scorer.MAX_BATCH) {
            int count = Math.min(Scorer.MAX_BATCH, candidates.size() - from);
            for (int i = 0; i < count; i++) {
                batch[i] = candidates.node(from + i);
            }
            scorer.score(batch, count, scores);
            for (int i = 0; i < count; i++) {
                candidates.rescore(from + i, scores[i]);
            }
        }
        scored += candidates.size();
        leaders.forget();
    }

    /** Walks until the best ef candidates are all expanded. */
    public void exhaust(int ef) {
        while (resume() || chooseWithin(ef)) {
            advance();
        }
    }

    /** Takes one whole hop, and returns false if no node was left to expand. */
    public boolean hop() {
        boolean any = choose();
        for (boolean more = any; more; more = resume()) {
            advance();
        }
        return any;
    }

    /** Chooses the next hop's nodes, and returns false if none is left. */
    boolean choose() {
        return choose(Math.max(LEAST_BREADTH, expansions / GROWTH_DIVISOR), Keys.NONE + 1);
    }

    /** The same, among the best ef. */
    boolean chooseWithin(int ef) {
        int breadth =
                Math.max(expansions / GROWTH_DIVISOR, Math.max(Math.min(ef, LEAST_BREADTH), ef / POOL_PER_BREADTH));
        if (expansions < ef) {
            return choose(Math.min(breadth, ef - expansions), Keys.NONE + 1);
        }
        int floor = leaders().bound(ef);
        // A tie for the last place may be as wide as the whole graph.
        return choose(breadth, leaders.countFrom(floor) > ef ? floor + 1 : floor);
    }

    boolean choose(int wanted, int bound) {
        if (chosen.length < 2 * wanted) {
            chosen = new int[4 * wanted];
        }
        chosenCount = candidates.take(wanted, bound, chosen);
        chosenDone = 0;
        expansions += chosenCount;
        return resume();
    }

    /** Goes on with a choice that was too large for one batch, and returns false if it is done. */
    boolean resume() {
        int count = chosenCount - chosenDone;
        if (count == 0) {
            return false;
        }
        if (count > parents.length || count * (dominators + euclidean) > Scorer.MAX_BATCH) {
            count = Math.min(Math.min(count, parents.length), Scorer.MAX_BATCH / Math.max(1, dominators + euclidean));
        }
        System.arraycopy(chosen, chosenDone, parents, 0, count);
        chosenDone += count;
        parentCount = count;
        return true;
    }

    /** Takes the four steps of the hop that was chosen. */
    public void advance() {
        fetchEdges();
        gather();
        fetchCodes();
        score();
    }

    void fetchEdges() {
        lister.fetch(parents, parentCount, dominators, euclidean);
    }

    /** Lists the chosen nodes' neighbours, and keeps the new ones. */
    void gather() {
        keepUnseen(lister.listFetched(batch));
    }

    private void keepUnseen(int count) {
        gathered = (int) Math.min(visited.keepUnseen(batch, count), allowance());
    }

    void fetchCodes() {
        scorer.fetch(batch, gathered);
    }

    void score() {
        scorer.scoreFetched(batch, gathered, scores);
        candidates.add(batch, scores, gathered);
        scored += gathered;
    }

    /** The mean of one over the sightings of the best few leaders. See {@link Evidence}. */
    public double doubt(int witnesses) {
        int bound = leaders().bound(witnesses);
        float sum = 0;
        int count = 0;
        for (int i = 0; i < leaders.size(); i++) {
            int counts = Leaders.reaches(leaders.key(i), bound);
            sum += counts * RECIPROCALS[Math.min(visited.sightings(leaders.node(i)), RECIPROCALS.length - 1)];
            count += counts;
        }
        return count < witnesses ? 1 : sum / count;
    }

    /** The typical standard error of the best leaders' scores, which is the unit of a margin. */
    public double error() {
        return errorFrom(leaders().bound(ERROR_PROBES));
    }

    /** A geometric mean over a few leaders that reach a bound, so that one giant does not sway it. */
    private double errorFrom(int bound) {
        long bits = 0;
        int count = 0;
        for (int i = 0; i < leaders.size() && count < ERROR_PROBES; i++) {
            if (leaders.key(i) >= bound) {
                bits += Float.floatToRawIntBits((float) scorer.error(leaders.node(i), Keys.score(leaders.key(i))));
                count++;
            }
        }
        return count == 0 ? 0 : Float.intBitsToFloat((int) (bits / count));
    }

    /** Whether a share of the leaders lie within half a standard error of the last, too close to be told apart. */
    public boolean isCrowded(double share) {
        int size = leaders().size();
        if (size < SMALLEST_CROWD) {
            return false;
        }
        float last = Keys.score(leaders.last());
        int crowd = size - leaders.countFrom(Keys.of((float) (last + errorFrom(Keys.NONE) / 2)) + 1);
        return crowd >= Math.max(SMALLEST_CROWD, share * size);
    }

    public boolean hasMet(int node) {
        return visited.sightings(node) > 0;
    }

    /** The leaders, brought up to date. */
    public Leaders leaders() {
        leaders.catchUp();
        return leaders;
    }

    /** What the candidates' scores come from. */
    public Scorer scorer() {
        return scorer;
    }

    public Candidates candidates() {
        return candidates;
    }

    public int expansions() {
        return expansions;
    }

    /** How many scores this walk has taken. */
    public long scored() {
        return scored;
    }
}
