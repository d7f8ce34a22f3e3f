package dev.amphib.internal.search.collect;

import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.Selection;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.math.Keys;
import java.util.Arrays;

/**
 * Nodes that wait to be scored from their vectors, each with a ceiling on its score. The highest are collected first, which raises
 * the score to beat past most of the rest.
 */
public final class Shortlist {
    private static final int WAITING_PER_RESULT = 16;
    private static final int MOST_SPARE = 1 << 16;

    private final Collector collector;
    private final Space space;
    private final NodeTable nodes;
    private final Selection selection = new Selection();
    private int[] waiting = {};
    private int[] keys = {};
    private int[] places = {};
    private boolean holdsSlots;
    private int room;
    private int size;
    private int minKey;
    private long allowance;
    private int collected;

    @SuppressWarnings("UnusedVariable") // Kept, or the JIT drops the loads.
    private int touched;

    public Shortlist(Graph graph, Collector collector) {
        this.collector = collector;
        this.space = graph.space();
        this.nodes = graph.nodes();
    }

    /**
     * Starts afresh.
     *
     * @param holdsSlots whether it is given the slots of attributes, which tell copies apart, and not nodes
     * @param allowance the most rows that it may collect
     */
    public void start(boolean holdsSlots, long allowance) {
        this.holdsSlots = holdsSlots;
        this.allowance = allowance;
        int k = collector.query().k();
        room = k + Math.min(WAITING_PER_RESULT * (k + Kernels.SLACK / 2), MOST_SPARE);
        size = 0;
        collected = 0;
        raiseMinKey();
    }

    private void raiseMinKey() {
        float minCeiling = collector.minCeiling(space);
        minKey = Float.isNaN(minCeiling) ? Keys.NONE + 1 : Keys.of(minCeiling);
    }

    /** Keeps those whose ceilings can compete. It overwrites the ceilings. */
    public void add(int[] units, float[] ceilings, int count) {
        if (keys.length < size + count + Kernels.SLACK) {
            keys = Arrays.copyOf(keys, 2 * (size + count) + Kernels.SLACK);
            waiting = Arrays.copyOf(waiting, keys.length);
            places = new int[keys.length];
        }
        collector.lift(units, !holdsSlots, ceilings, count, space);
        size = Kernels.WALKS.appendCeilings(ceilings, units, count, minKey, keys, waiting, size);
        if (size >= room) {
            collectBest(collector.query().k());
            if (size > room / 2) {
                collectBest(size);
            }
        }
    }

    public int size() {
        return size;
    }

    /** Collects all that can compete, starting with so many. Returns false if the allowance left some out. */
    public boolean drain(int first) {
        for (int count = first; size > 0 && allowance > 0; count = Math.min(room, 2 * count)) {
            collectBest(count);
        }
        return size == 0 && allowance >= 0;
    }

    /** Collects about so many of the best that wait, and drops those that can then no longer compete. */
    public void collectBest(int wanted) {
        int count = Math.clamp(allowance, 1, wanted);
        int listed = Kernels.WALKS.listFrom(
                keys, 0, size, count >= size ? Keys.NONE + 1 : selection.bound(keys, size, count), places);
        int kept = 0;
        for (int i = 0; i < listed; i++) {
            int place = places[i];
            places[kept] = waiting[place];
            kept += collector.isShutOut(waiting[place], !holdsSlots, Keys.score(keys[place])) ? 0 : 1;
            keys[place] = Keys.NONE;
        }
        if (!holdsSlots) {
            touched += nodes.touch(places, kept);
        }
        for (int i = 0; i < kept; i++) {
            int most = Math.clamp(allowance, 0, collector.query().k());
            int rows = most == 0
                    ? 0
                    : holdsSlots ? collector.collectSlot(places[i]) : collector.collectNode(places[i], most);
            collected += rows;
            allowance -= most == 0 ? 1 : rows;
        }
        raiseMinKey();
        size = Kernels.WALKS.keepFrom(keys, waiting, size, minKey);
    }

    /** How many rows it has had scored. */
    public int collected() {
        return collected;
    }
}
