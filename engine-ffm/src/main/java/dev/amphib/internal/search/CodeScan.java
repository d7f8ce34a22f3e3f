package dev.amphib.internal.search;

import dev.amphib.internal.codes.CodeScorer;
import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.filter.Clause;
import dev.amphib.internal.format.AttributeTable;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Keys;
import dev.amphib.internal.rules.StopCurve;
import dev.amphib.internal.runtime.Faults;
import org.jspecify.annotations.Nullable;

/**
 * Reads the code of every qualifying row, and only those vectors that their codes cannot rule out. It lists <em>units</em>:
 * slots under a condition, and otherwise nodes. Those whose ceilings reach the floor wait, and the most promising are
 * scored first, which raises the floor past most of the rest.
 */
final class CodeScan {
    static final int BLOCK = 256;
    /** A margin that rules out only rows that certainly lose. */
    static final double CERTAIN = Double.POSITIVE_INFINITY;

    /** An answer that is only just ahead is lost if its code understates it by this share of a normal tail's bound. */
    private static final double TAIL_SHARE = 0.8;

    private static final int WAITING_PER_RESULT = 16;
    private static final int MOST_SPARE = 1 << 16;

    private final Graph graph;
    private final @Nullable AttributeTable attributes;
    private final CodeScorer codes;
    private final RowScorer scorer;
    private final FloorMap floors;
    private final Selection selection = new Selection();
    private final Clause.Sink sink = this::offer;
    private final int[] buffer = new int[BLOCK];
    private final int[] nodes = new int[BLOCK];
    private final float[] ceilings = Scorer.newScores();
    private int[] units = {};
    private int[] keys = {};
    private RowFilter filter;
    private @Nullable AttributeTable slots;
    private int k;
    private int room;
    private int size;
    private float floor;
    private double margin;
    private long allowance;
    private long scored;

    CodeScan(IndexFile file, CodeScorer codes, RowScorer scorer) {
        this.graph = file.graph();
        this.attributes = file.attributes();
        this.codes = codes;
        this.scorer = scorer;
        this.floors = new FloorMap(graph.metric(), graph.space());
        this.filter = new RowFilter(file);
    }

    /**
     * Needs the codes' scorer aimed for the query. Returns false if the allowance ran out.
     *
     * @param margin by how many standard errors a code may understate its row
     */
    boolean run(double[] query, int k, double margin, RowFilter filter, long allowance) {
        start(query, k, margin, filter, allowance);
        Clause clause = filter.clause();
        slots = clause == null ? null : attributes;
        boolean isWhole =
                clause == null ? Clause.listAll(graph.nodes().size(), buffer, sink) : clause.list(buffer, sink);
        settleAll();
        return isWhole;
    }

    /** The same for some nodes, which pass any condition. */
    void runOn(int[] given, int count, double[] query, int k, double margin, RowFilter filter) {
        start(query, k, margin, filter, Long.MAX_VALUE);
        slots = null;
        for (int from = 0; from < count; from += BLOCK) {
            System.arraycopy(given, from, buffer, 0, Math.min(BLOCK, count - from));
            offer(buffer, Math.min(BLOCK, count - from));
        }
        settleAll();
    }

    /** Whether a request is for the very best, rather than for a recall that a margin can meet. */
    static boolean isAlwaysCertain(Request request) {
        return request.ef() != Request.UNSET || 1 - request.recall() < StopCurve.MISSES.getLast();
    }

    static double marginFor(Request request) {
        return TAIL_SHARE * Math.sqrt(-2 * Math.log(1 - request.recall()));
    }

    private void start(double[] query, int k, double margin, RowFilter filter, long allowance) {
        this.k = k;
        this.margin = margin;
        this.filter = filter;
        this.allowance = allowance;
        room = k + Math.min(WAITING_PER_RESULT * k + BLOCK / 2, MOST_SPARE);
        if (keys.length < room + BLOCK + Kernels.SLACK) {
            keys = new int[room + BLOCK + Kernels.SLACK];
            units = keys.clone();
        }
        size = 0;
        scored = 0;
        floors.aim(query);
        floor = floors.toFrame(scorer.floor());
    }

    private void settleAll() {
        for (int count = k; size > 0; count = Math.min(room, 2 * count)) {
            settle(count);
        }
    }

    /** How many codes the last scan read. */
    long scored() {
        return scored;
    }

    private boolean offer(int[] listed, int given) {
        Faults.checkInterrupt();
        int qualifying = !filter.narrowsRows()
                ? given
                : slots == null ? filter.keepNodes(listed, given) : keepSlots(slots, listed, given);
        int count = (int) Math.min(qualifying, allowance - scored);
        scored += count;
        int[] batch = listed;
        if (slots != null && graph.nodes().anyCopies()) {
            batch = nodes;
            for (int i = 0; i < count; i++) {
                batch[i] = slots.nodeOf(listed[i]);
            }
        }
        if (margin == CERTAIN) {
            codes.ceilings(batch, count, ceilings);
        } else {
            codes.likelyCeilings(batch, count, margin, ceilings);
        }
        for (int i = 0; i < count; i++) {
            if (!(ceilings[i] < floor) && isAdmitted(listed[i])) {
                units[size] = listed[i];
                keys[size++] = Keys.of(Float.isNaN(ceilings[i]) ? Float.POSITIVE_INFINITY : ceilings[i]);
            }
        }
        if (size >= room) {
            settle(k);
            if (size > room / 2) {
                settle(size);
            }
        }
        return count == qualifying;
    }

    private int keepSlots(AttributeTable table, int[] listed, int count) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            listed[kept] = listed[i];
            kept += filter.passesRowTests(table.rowOf(listed[i])) ? 1 : 0;
        }
        return kept;
    }

    /** Rows that are left out by name are few, so they are looked for only among those that reach the floor. */
    private boolean isAdmitted(int unit) {
        return filter.leftOut() == 0
                || filter.narrowsRows()
                || (slots == null ? filter.qualifies(unit) : !filter.isLeftOut(slots.rowOf(unit)));
    }

    /** Scores about so many of the best that wait, and drops those that the floor then rules out. */
    private void settle(int count) {
        Kernels.WALKS.pad(keys, size);
        int bound = count >= size ? Keys.NONE : selection.bound(keys, size, count);
        for (int i = 0; i < size; i++) {
            if (keys[i] >= bound) {
                submit(units[i]);
                keys[i] = Keys.NONE;
            }
        }
        floor = floors.toFrame(scorer.raiseFloor());
        int lowest = Float.isNaN(floor) ? Keys.NONE + 1 : Keys.of(floor);
        int kept = 0;
        for (int i = 0; i < size; i++) {
            units[kept] = units[i];
            keys[kept] = keys[i];
            kept += Leaders.reaches(keys[i], lowest);
        }
        size = kept;
    }

    private void submit(int unit) {
        if (slots != null) {
            scorer.add(slots.rowOf(unit));
        } else if (graph.nodes().hasCopies(unit)) {
            filter.submit(unit, k, scorer);
        } else {
            scorer.add(graph.nodes().row(unit));
        }
    }
}
