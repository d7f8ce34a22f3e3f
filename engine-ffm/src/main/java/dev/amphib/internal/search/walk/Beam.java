package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.Selection;
import dev.amphib.internal.util.math.Keys;
import java.util.Arrays;

/** The best candidates, in no order. It catches up with the walk only when asked to. */
public final class Beam {
    private final Candidates candidates;
    private final Selection selection = new Selection();
    private int[] keys = new int[Kernels.SLACK];
    private int[] nodes = new int[Kernels.SLACK];
    private int width;
    private int size;
    private int minKey;
    private int considered;
    private long extremes;

    Beam(Candidates candidates) {
        this.candidates = candidates;
    }

    void start(int width) {
        this.width = width;
        size = 0;
        considered = 0;
        minKey = Keys.NONE + 1;
    }

    void catchUp() {
        if (considered == candidates.size()) {
            return;
        }
        boolean isFirst = considered == 0;
        if (isFirst) {
            minKey = candidates.bound(width);
        }
        int count = candidates.list(considered, minKey);
        considered = candidates.size();
        if (keys.length < size + count + Kernels.SLACK) {
            keys = Arrays.copyOf(keys, 2 * (size + count) + Kernels.SLACK);
            nodes = Arrays.copyOf(nodes, keys.length);
        }
        candidates.copyListed(count, nodes, keys, size);
        size += count;
        if (count > 0 && size >= width && !isFirst) {
            minKey = selection.bound(keys, size, width);
            size = Kernels.WALKS.keepFrom(keys, nodes, size, minKey);
        }
        if (count > 0) {
            extremes = Kernels.WALKS.extremes(keys, size);
        }
    }

    int width() {
        return width;
    }

    /** At least the width once there are that many candidates, and more only where scores tie. */
    public int size() {
        return size;
    }

    public int node(int index) {
        return nodes[index];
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

    /** The lowest score, or minus infinity until it is full. */
    float floor() {
        return size < width ? Float.NEGATIVE_INFINITY : last();
    }

    float last() {
        return Keys.score((int) extremes);
    }

    float best() {
        return Keys.score((int) (extremes >> Integer.SIZE));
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
