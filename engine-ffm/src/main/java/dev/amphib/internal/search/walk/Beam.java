package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.collect.Selection;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.util.math.Keys;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The best candidates that may be returned, in no order. It catches up with the walk only when asked to. */
public final class Beam {
    /** The first look under a filter takes in this many times the candidates that should suffice. */
    private static final double FIRST_LOOK = 1.5;

    private final Candidates candidates;
    private final Selection selection = new Selection();
    private int[] keys = new int[Kernels.SLACK];
    private int[] nodes = new int[Kernels.SLACK];
    private @Nullable RowFilter filter;
    private int width;
    private int size;
    private int minKey;
    private int considered;

    Beam(Candidates candidates) {
        this.candidates = candidates;
    }

    void start(int width, @Nullable RowFilter filter) {
        this.width = width;
        this.filter = filter;
        forget();
    }

    void widen(int width) {
        start(width, filter);
    }

    void forget() {
        size = 0;
        considered = 0;
        minKey = Keys.NONE + 1;
    }

    void catchUp() {
        if (considered == candidates.size()) {
            return;
        }
        if (considered == 0 && filter != null && FIRST_LOOK * width < filter.share() * candidates.size()) {
            // Testing a node costs more than ranking it.
            minKey = candidates.bound((int) (FIRST_LOOK * width / filter.share()));
            admit(false);
            if (size >= width) {
                return;
            }
            forget();
        }
        admit(considered == 0 && filter == null);
    }

    private void admit(boolean cutsFirst) {
        RowFilter filter = this.filter;
        if (cutsFirst) {
            minKey = candidates.bound(width);
        }
        int count = candidates.list(considered, minKey);
        considered = candidates.size();
        if (keys.length < size + count + Kernels.SLACK) {
            keys = Arrays.copyOf(keys, 2 * (size + count) + Kernels.SLACK);
            nodes = Arrays.copyOf(nodes, keys.length);
        }
        for (int i = 0; i < count; i++) {
            int place = candidates.listed(i);
            keys[size + i] = candidates.key(place);
            nodes[size + i] = candidates.node(place);
        }
        size += filter == null ? count : filter.keepNodes(nodes, keys, size, count);
        Kernels.WALKS.pad(keys, size);
        if (count > 0 && size >= width && !cutsFirst) {
            minKey = selection.bound(keys, size, width);
            size = Kernels.WALKS.keepFrom(keys, nodes, size, minKey);
        }
    }

    int width() {
        return width;
    }

    boolean isFiltered() {
        return filter != null;
    }

    /** At least the width once that many qualify, and more only where scores tie. */
    public int size() {
        return size;
    }

    public int node(int index) {
        return nodes[index];
    }

    int[] nodes() {
        return nodes;
    }

    public int key(int index) {
        return keys[index];
    }

    /** A bound that the best few reach, up to the width. */
    public int bound(int count) {
        return count >= width ? minKey : selection.bound(keys, size, count);
    }

    int countFrom(int bound) {
        return Kernels.WALKS.countFrom(keys, size, bound);
    }

    /** The lowest key. */
    int last() {
        return (int) Kernels.WALKS.extremes(keys, size);
    }

    int lastNode() {
        int last = 0;
        for (int i = 1; i < size; i++) {
            last = keys[i] < keys[last] ? i : last;
        }
        return nodes[last];
    }

    /** Lists the nodes and scores, without those that a tie has added past a count, and returns how many there are. */
    public int copy(int most, int[] into, float[] scores) {
        int count = 0;
        int ties = size <= most ? size : most - countFrom(minKey + 1);
        for (int i = 0; i < size && count < most; i++) {
            if (keys[i] > minKey || ties-- > 0) {
                scores[count] = Keys.score(keys[i]);
                into[count++] = nodes[i];
            }
        }
        return count;
    }
}
