package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.util.math.Keys;

/**
 * The paper's greedy search (its Algorithm 1), which the build, serving and calibration all run. A hop has
 * four steps: two start cache misses and two use what they brought, so that several walks can share their waits.
 */
public final class BeamSearch {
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

    /**
     * The JIT does not inline a call with four targets, so it compiles each step apart. Given a whole hop, it may run out of room
     * to inline in the middle of a loop of loads, whose misses then no longer overlap for as long as the JVM runs.
     */
    private static final Step[] HOP = {
        BeamSearch::fetchEdges, BeamSearch::gather, BeamSearch::fetchCodes, BeamSearch::score
    };

    private static final Step[] OFFER = {BeamSearch::keepOffered, BeamSearch::fetchCodes, BeamSearch::scoreOffered};

    private interface Step {
        void take(BeamSearch search);
    }

    private final Edges.Lister lister;
    private final Candidates candidates = new Candidates();
    private final Beam beam = new Beam(candidates);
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
    private long hopScores;

    private long budget;

    public BeamSearch(Edges edges, int nodes, Scorer scorer) {
        this.lister = edges.newLister();
        this.visited = VisitedSet.of(nodes);
        this.scorer = scorer;
    }

    /**
     * Starts a walk along a route's edges.
     *
     *  @param expected about how many nodes it will score
     */
    public void start(Scorer scorer, Route route, int beamWidth, double expected) {
        this.scorer = scorer;
        dominators = route.dominators();
        euclidean = route.euclidean();
        candidates.clear();
        beam.start(beamWidth);
        visited.reset(expected);
        chosenCount = 0;
        chosenDone = 0;
        parentCount = 0;
        expansions = 0;
        scored = 0;
        hopScores = 0;
        budget = Long.MAX_VALUE;
    }

    /** Goes on with a wider beam. */
    void broaden(int beamWidth) {
        beam.start(beamWidth);
    }

    /** Bounds the nodes that this walk scores. */
    public void limit(long most) {
        budget = most;
    }

    /** How many more nodes this walk may score. */
    public long allowance() {
        return budget - scored;
    }

    /** Walks as if some nodes were not in the graph, so that their own vectors make fair queries. */
    void hide(int[] nodes) {
        System.arraycopy(nodes, 0, batch, 0, nodes.length);
        visited.keepUnseen(batch, nodes.length);
    }

    /** Adds candidates from outside the graph's edges. */
    public void offer(int[] nodes, int count) {
        for (int from = 0; from < count; from += Scorer.MAX_BATCH) {
            gathered = Math.min(Scorer.MAX_BATCH, count - from);
            System.arraycopy(nodes, from, batch, 0, gathered);
            take(OFFER);
        }
    }

    private void keepOffered() {
        keepUnseen(gathered);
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
        beam.start(beam.width());
    }

    /** Walks until the best ef candidates are all expanded. */
    public void exhaust(int ef) {
        while (resume() || chooseWithin(ef)) {
            expand();
        }
    }

    /** Chooses the next hop's nodes, and returns false if none is left. */
    boolean choose() {
        // The whole beam will be expanded too, but the first hops must find it, so they at most double the walk.

        int breadth = Math.min(expansions, Math.max(expansions, beam.width()) / GROWTH_DIVISOR);
        return choose(Math.max(LEAST_BREADTH, breadth), Keys.NONE + 1);
    }

    /** The same, among the best ef. */
    public boolean chooseWithin(int ef) {
        int breadth =
                Math.max(expansions / GROWTH_DIVISOR, Math.max(Math.min(ef, LEAST_BREADTH), ef / POOL_PER_BREADTH));
        if (expansions < ef) {
            return choose(Math.min(breadth, ef - expansions), Keys.NONE + 1);
        }
        int last = beam().bound(ef);
        // A tie for the last place may be as wide as the whole graph.
        return choose(breadth, beam.countFrom(last) > ef ? last + 1 : last);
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
    public boolean resume() {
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

    /** Takes the hop that was chosen: lists its nodes' neighbours, keeps the new ones, and scores them. */
    public void expand() {
        take(HOP);
    }

    private void take(Step[] steps) {
        for (Step step : steps) {
            step.take(this);
        }
    }

    /** The same for several searches, a step at a time, so that they wait for memory together. */
    public static void expandTogether(BeamSearch[] searches, int count) {
        for (Step step : HOP) {
            for (int i = 0; i < count; i++) {
                step.take(searches[i]);
            }
        }
    }

    private void fetchEdges() {
        lister.fetch(parents, parentCount, dominators, euclidean);
    }

    private void gather() {
        keepUnseen(lister.listFetched(batch));
    }

    private void fetchCodes() {
        scorer.fetch(batch, gathered);
    }

    private void keepUnseen(int count) {
        gathered = (int) Math.min(visited.keepUnseen(batch, count), allowance());
    }

    private void score() {
        hopScores += gathered;
        parentCount = 0;
        scoreOffered();
    }

    private void scoreOffered() {
        scorer.scoreFetched(batch, gathered, scores);
        candidates.add(batch, scores, gathered);
        scored += gathered;
    }

    /** The mean of one over the sightings of the beam's nodes. */
    double doubt() {
        int size = beam().size();
        float sum = 0;
        for (int i = 0; i < size; i++) {
            sum += RECIPROCALS[Math.min(visited.sightings(beam.node(i)), RECIPROCALS.length - 1)];
        }
        return sum / size;
    }

    /** The typical standard error of the best nodes' scores, which is the unit of a margin. */
    public double error() {
        return errorFrom(beam().bound(ERROR_PROBES));
    }

    /** A geometric mean over a few nodes that reach a bound, so that one giant does not sway it. */
    private double errorFrom(int bound) {
        long bits = 0;
        int count = 0;
        for (int i = 0; i < beam.size() && count < ERROR_PROBES; i++) {
            if (beam.key(i) >= bound) {
                bits += Float.floatToRawIntBits((float) scorer.error(beam.node(i), Keys.score(beam.key(i))));
                count++;
            }
        }
        return count == 0 ? 0 : Float.intBitsToFloat((int) (bits / count));
    }

    /** Whether a share of the beam lies within half a standard error of the last, too close to be told apart. */
    public boolean isCrowded(double share) {
        int size = beam().size();
        if (size < SMALLEST_CROWD) {
            return false;
        }
        float last = beam.last();
        int crowd = size - beam.countFrom(Keys.of((float) (last + errorFrom(Keys.NONE) / 2)) + 1);
        return crowd >= Math.max(SMALLEST_CROWD, share * size);
    }

    /** Moves the nodes that it has not met to the front, and counts them. */
    int keepUnmet(int[] nodes, int count) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            nodes[kept] = nodes[i];
            kept += hasMet(nodes[i]) ? 0 : 1;
        }
        return kept;
    }

    public boolean hasMet(int node) {
        return visited.sightings(node) > 0;
    }

    /** The beam, brought up to date. */
    public Beam beam() {
        beam.catchUp();
        return beam;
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

    /** Counts scores that were taken to find nodes for this walk. */
    void charge(long scores) {
        scored += scores;
    }

    /** How many nodes its hops have scored. */
    long hopScores() {
        return hopScores;
    }

    /** Whether a hop has been chosen and not yet taken. */
    public boolean hasHop() {
        return parentCount > 0;
    }

    /** How many scores this walk has taken. */
    public long scored() {
        return scored;
    }
}
