package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.Selection;
import dev.amphib.internal.util.math.Keys;
import java.util.Arrays;

/**
 * Every node that a walk has scored, in the order met. Nothing is sorted and nothing dropped: adding a node costs two
 * stores, the best are picked out by SIMD passes, and a walk can go on for as long as it finds reason to.
 */
public final class Candidates {

    private final Selection selection = new Selection();
    private int[] nodes = new int[Kernels.SLACK];
    private int[] keys = nodes.clone();

    /** The keys again, with those of expanded nodes struck out. */
    private int[] open = nodes.clone();

    private int[] places = nodes.clone();

    private int size;

    public void clear() {
        size = 0;
    }

    public int size() {
        return size;
    }

    public int node(int place) {
        return nodes[place];
    }

    public int key(int place) {
        return keys[place];
    }

    public void add(int[] batch, float[] scores, int count) {
        makeRoom(count);
        System.arraycopy(batch, 0, nodes, size, count);
        Kernels.WALKS.appendKeys(scores, count, keys, open, size);
        size += count;
    }

    /** Adds those of some nodes that reach a floor. They are only ever to be taken. */
    void append(int[] batch, float[] scores, int count, float floor) {
        makeRoom(count);
        size = Kernels.WALKS.appendCeilings(
                scores, batch, count, Math.max(Keys.NONE + 1, Keys.of(floor)), open, nodes, size);
    }

    private void makeRoom(int count) {
        if (size + count + Kernels.SLACK > nodes.length) {
            int length = 2 * (size + count) + Kernels.SLACK;
            nodes = Arrays.copyOf(nodes, length);
            keys = Arrays.copyOf(keys, length);
            open = Arrays.copyOf(open, length);
            places = new int[length];
        }
    }

    void rescore(int place, float score) {
        keys[place] = Keys.of(score);
        open[place] = open[place] == Keys.NONE ? Keys.NONE : keys[place];
    }

    /** Lists nodes, from a place on, whose keys reach a bound. {@link #copyListed} then gives them. */
    public int list(int from, int bound) {
        return Kernels.WALKS.listFrom(keys, from, size, bound, places);
    }

    /** Copies the nodes that were listed last and their keys, from a place on, and pads the keys. */
    public void copyListed(int count, int[] intoNodes, int[] intoKeys, int at) {
        for (int i = 0; i < count; i++) {
            intoNodes[at + i] = nodes[places[i]];
            intoKeys[at + i] = keys[places[i]];
        }
        Kernels.WALKS.pad(intoKeys, at + count);
    }

    /** The best score among those that have not been taken, or minus infinity. */
    public float bestOpen() {
        int key = (int) (Kernels.WALKS.extremes(open, size) >> Integer.SIZE);
        return key == Keys.NONE ? Float.NEGATIVE_INFINITY : Keys.score(key);
    }

    public int countFrom(int bound) {
        return Kernels.WALKS.countFrom(keys, size, bound);
    }

    /** A bound that the best few reach. */
    public int bound(int count) {
        return selection.bound(keys, size, count);
    }

    /** Marks the best unexpanded nodes that reach a bound as expanded, and lists them. See {@link Selection#take}. */
    public int take(int wanted, int bound, int[] into) {
        int count = selection.take(open, size, wanted, bound, places);
        for (int i = 0; i < count; i++) {
            into[i] = nodes[places[i]];
        }
        return count;
    }
}
