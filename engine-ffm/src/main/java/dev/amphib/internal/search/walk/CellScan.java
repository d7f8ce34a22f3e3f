package dev.amphib.internal.search.walk;

import dev.amphib.Metric;
import dev.amphib.internal.codec.CodeScorer;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.Sketches;
import dev.amphib.internal.codec.Spread;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.SketchEstimates;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.math.Keys;
import java.util.Objects;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Reads the cells of a segment for one query, the most promising first. An entry's <em>promise</em> is the score that its best node is
 * likely to have. Reading a group ranks its cells, and reading a cell lists the nodes whose {@link Sketches} reach a floor.
 */
public final class CellScan {
    /** What a sketch costs, and a code that lies beside the last, over a node that a hop scores. */
    private static final double SKETCH_WORK = 0.1;

    public static final double CODE_WORK = 0.3;

    /** Without sketches, each node of a cell is listed and then scored as a hop's is. */
    private static final double UNSKETCHED_WORK = 0.7;

    /** In a search's count of what it has scored, so many sketches make one vector. */
    private static final int SKETCHES_PER_SCORE = 8;

    private static final int MOST_AT_ONCE = 64;

    /** The JIT compiles each step apart, as it does those of a {@link BeamSearch}'s hop. */
    private static final Step[] READ = {
        CellScan::choose, CellScan::openGroups, CellScan::fetchCells, CellScan::listNodes
    };

    private static final Step[] LIST = {CellScan::listEstimated};

    private interface Step {
        void take(CellScan scan);
    }

    private final CellTable table;
    private final Spread spread;
    private final Scorer scorer;
    private final Sketches.@Nullable Scanner sketches;
    private final boolean isEuclidean;
    private final double rowWork;
    private final double cellWork;
    private final Candidates unread = new Candidates();
    private final Candidates listed = new Candidates();
    private final SketchEstimates estimates = new SketchEstimates(Scorer.MAX_BATCH);
    private final IntArrayList cellsRead = new IntArrayList();

    private final int[] batch = new int[Scorer.MAX_BATCH + Kernels.SLACK];
    private final float[] scores = Scorer.newScores();
    private final float[] radii = Scorer.newScores();
    private final int[] taken = new int[2 * MOST_AT_ONCE];

    private float deviation;
    private float floor;
    private int leastKey;
    private int wanted;
    private int takenCount;
    private int cellCount;
    private long centres;
    private long rows;
    private long limit;
    private boolean isCutShort;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    public CellScan(Graph graph, Scorer scorer) {
        this.table = Objects.requireNonNull(graph.cells());
        this.spread = table.spread();
        this.scorer = scorer;
        Sketches stored = graph.sketches();
        this.sketches = stored != null && scorer instanceof CodeScorer codes ? stored.new Scanner(codes) : null;
        this.isEuclidean = graph.metric() == Metric.EUCLIDEAN;
        this.rowWork = rowWork(graph);
        this.cellWork = rowWork * (table.coversAll() ? graph.nodes().size() / (table.entries() - table.groups()) : 1);
    }

    /** What each node of a cell costs. */
    public static double rowWork(Graph graph) {
        return graph.sketches() == null ? UNSKETCHED_WORK : SKETCH_WORK;
    }

    /**
     * Ranks the groups for the query that the scorer is aimed at.
     *
     * @param errors by how many of its standard errors a sketch may fall short of the floor
     * @return how many scores that took, which is within an allowance
     */
    public long start(double errors, long allowance) {
        deviation = Math.max(Float.MIN_NORMAL, (float) scorer.deviation(spread));
        if (sketches != null) {
            sketches.aim(errors);
        }
        unread.clear();
        listed.clear();
        cellsRead.clear();
        centres = 0;
        rows = 0;
        estimates.size = 0;
        limit = allowance;
        isCutShort = false;
        rank(0, table.groups());
        return centres;
    }

    /**
     * Reads entries whose promises reach a bound, until it has done so much more work and has read a cell. The caller must then {@link
     * #take} all that it wants of their nodes.
     *
     * @return how many scores that took, which is within an allowance
     */
    public long read(double work, float leastPromise, float floor, long allowance) {
        long before = scored();
        double goal = work() + work;
        limit = before + Math.min(allowance, Long.MAX_VALUE - before);
        listed.clear();
        this.floor = floor;
        leastKey = Keys.of(leastPromise);
        for (takenCount = 1; takenCount > 0 && !isCutShort && (rows == 0 || work() < goal); ) {
            wanted = Math.clamp((long) ((goal - work()) / cellWork), 1, MOST_AT_ONCE);
            take(READ);
        }
        return scored() - before;
    }

    private void take(Step[] steps) {
        for (Step step : steps) {
            step.take(this);
        }
    }

    private void choose() {
        takenCount = unread.take(wanted, leastKey, taken);
    }

    /** Ranks the cells of the groups that were taken, and moves the cells that were to the front. */
    private void openGroups() {
        cellCount = 0;
        for (int i = 0; i < takenCount; i++) {
            int entry = taken[i];
            if (entry < table.groups()) {
                rank(
                        table.groups() + Objects.checkIndex(table.first(entry) - table.groups(), table.entries()),
                        table.count(entry));
            } else {
                cellsRead.addInt(entry);
                taken[cellCount++] = entry;
            }
        }
    }

    /** Lists the nodes of the cells that have been read again, once the floor has fallen. */
    long readAgain(float floor, long allowance) {
        long before = scored();
        limit = before + Math.min(allowance, Long.MAX_VALUE - before);
        listed.clear();
        this.floor = floor;
        for (int from = 0; from < cellsRead.size(); from += taken.length) {
            cellCount = Math.min(taken.length, cellsRead.size() - from);
            for (int i = 0; i < cellCount; i++) {
                taken[i] = cellsRead.getInt(from + i);
            }
            fetchCells();
            listNodes();
        }
        return scored() - before;
    }

    /** Under a cap, half of what is left is kept for reading what it ranks. */
    private void rank(int first, int all) {
        int count = (int) Math.min(all, (limit - scored()) / 2);
        isCutShort |= count < all;
        for (int from = first; from < first + count; from += Scorer.MAX_BATCH) {
            int size = Math.min(Scorer.MAX_BATCH, first + count - from);
            promise(from, size);
            for (int i = 0; i < size; i++) {
                batch[i] = from + i;
            }
            unread.add(batch, scores, size);
        }
        centres += count;
    }

    private void promise(int first, int count) {
        table.read(first, count, batch, radii);
        scorer.score(batch, count, scores);

        if (isEuclidean) {
            for (int i = 0; i < count; i++) {
                scores[i] = Scorer.nearestWithin(scores[i], deviation * radii[i]);
            }
        } else {
            for (int i = 0; i < count; i++) {
                scores[i] += deviation * radii[i];
            }
        }
    }

    /** For calibration: the promise of any entry. */
    public float promiseOf(int entry) {
        promise(entry, 1);
        return scores[0];
    }

    private void fetchCells() {
        if (sketches != null) {
            for (int i = 0; i < cellCount; i++) {
                batch[i] = table.centre(taken[i]);
                touched += sketches.touch(table.firstBlock(taken[i]), table.count(taken[i]));
            }
            scorer.score(batch, cellCount, scores);
        }
    }

    /** Without sketches, all of a cell's nodes are listed. */
    private void listNodes() {
        for (int cell = 0; cell < cellCount; cell++) {
            int first = table.first(taken[cell]);
            int size = Objects.checkIndex(table.count(taken[cell]), Scorer.MAX_BATCH + 1);
            if (estimates.size + size > Scorer.MAX_BATCH / 2) {
                take(LIST);
            }
            if (sketches == null) {
                for (int row = 0; row < size; row++) {
                    estimates.nodes[estimates.size] = first + row;
                    estimates.scores[estimates.size++] = Float.POSITIVE_INFINITY;
                }
                rows += size;
            } else {
                // Under a cap, half of what is left is kept for scoring what it lists.
                int read =
                        (int) Math.min(size, (long) SKETCHES_PER_SCORE * Math.clamp((limit - scored()) / 2, 0, size));
                isCutShort |= read < size;
                rows += read;
                sketches.estimate(table.firstBlock(taken[cell]), first, read, scores[cell], estimates);
            }
        }
        take(LIST);
    }

    private void listEstimated() {
        listed.append(estimates.nodes, estimates.scores, estimates.size, floor);
        estimates.size = 0;
    }

    /** Hands over about so many of the best listed nodes that still reach a floor, and at most twice that. Returns how many they are. */
    public int take(int wanted, float floor, int[] into) {
        return listed.take(wanted, Keys.of(floor), into);
    }

    /** The best promise among the unread entries, or minus infinity. */
    public float promise() {
        return unread.bestOpen();
    }

    /** How far the scores of a cell's nodes lie from that of their centre, near a score and at a radius of 1. */
    public float deviationAt(float score) {
        return isEuclidean ? Math.max(Float.MIN_NORMAL, deviation * (float) Math.sqrt(2 * Math.abs(score))) : deviation;
    }

    public double work() {
        return CODE_WORK * centres + rowWork * rows;
    }

    private long scored() {
        return centres + (sketches == null ? 0 : rows / SKETCHES_PER_SCORE);
    }

    /** Whether an allowance has kept it from reading what it would have. */
    public boolean isCutShort() {
        return isCutShort;
    }
}
