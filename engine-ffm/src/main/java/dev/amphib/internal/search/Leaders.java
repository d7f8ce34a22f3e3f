package dev.amphib.internal.search;

import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Keys;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The best candidates that may be returned, in no order. They catch up with the walk only when asked to. */
public final class Leaders {
    /** The first look under a filter takes in this many times the candidates that should suffice. */
    private static final double FIRST_LOOK = 1.5;

    private final Candidates candidates;
    private final Selection selection = new Selection();
    private int[] keys = new int[Kernels.SLACK];
    private int[] nodes = new int[Kernels.SLACK];
    private @Nullable NodeFilter qualifies;
    private int[] tested = {};
    private int depth;
    private int size;
    private int floor;
    private int considered;
    private double share = 1;

    Leaders(Candidates candidates) {
        this.candidates = candidates;
    }

    void start(int depth, @Nullable NodeFilter qualifies) {
        this.depth = depth;
        this.qualifies = qualifies;
        forget();
    }

    void expectShare(double share) {
        this.share = share;
    }

    void deepen(int depth) {
        start(depth, qualifies);
    }

    void forget() {
        size = 0;
        considered = 0;
        floor = Keys.NONE + 1;
    }

    void catchUp() {
        if (considered == candidates.size()) {
            return;
        }
        if (considered == 0 && qualifies != null && FIRST_LOOK * depth < share * candidates.size()) {
            // Testing a node costs more than ranking it.
            floor = candidates.bound((int) (FIRST_LOOK * depth / share));
            admit(false);
            if (size >= depth) {
                return;
            }
            forget();
        }
        admit(considered == 0 && qualifies == null);
    }

    private void admit(boolean cutsFirst) {
        NodeFilter qualifies = this.qualifies;
        if (cutsFirst) {
            floor = candidates.bound(depth);
        }
        int count = candidates.list(considered, floor);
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
        size += qualifies == null ? count : keepQualifying(qualifies, count);
        Kernels.WALKS.pad(keys, size);
        if (count > 0 && size >= depth && !cutsFirst) {
            floor = selection.bound(keys, size, depth);
            size = keepFrom(floor);
            Kernels.WALKS.pad(keys, size);
        }
    }

    /** Filters the nodes that follow the leaders. */
    private int keepQualifying(NodeFilter filter, int count) {
        if (tested.length < count + Kernels.SLACK) {
            tested = new int[2 * count + Kernels.SLACK];
        }
        System.arraycopy(nodes, size, tested, 0, count);
        int kept = filter.keepNodes(tested, count);
        for (int i = size, next = 0; next < kept; i++) {
            keys[size + next] = keys[i];
            nodes[size + next] = nodes[i];
            next += nodes[i] == tested[next] ? 1 : 0;
        }
        return kept;
    }

    /** The rank among the leaders of the k-th that passes a filter, or the largest int if too few do. */
    int rankOfQualifying(int k, NodeFilter filter) {
        if (keys.length < 2 * size + Kernels.SLACK) {
            keys = Arrays.copyOf(keys, 2 * size + Kernels.SLACK);
            nodes = Arrays.copyOf(nodes, keys.length);
        }
        System.arraycopy(keys, 0, keys, size, size);
        System.arraycopy(nodes, 0, nodes, size, size);
        int kept = keepQualifying(filter, size);
        System.arraycopy(keys, size, tested, 0, kept);
        Kernels.WALKS.pad(keys, size);
        Kernels.WALKS.pad(tested, kept);
        return kept < k ? Integer.MAX_VALUE : countFrom(selection.bound(tested, kept, k));
    }

    private int keepFrom(int bound) {
        int kept = 0;
        for (int i = 0; i < size; i++) {
            int key = keys[i];
            keys[kept] = key;
            nodes[kept] = nodes[i];
            kept += reaches(key, bound);
        }
        return kept;
    }

    /** 1 or 0, without a branch. */
    static int reaches(int key, int bound) {
        return (int) (~((long) key - bound) >>> 63);
    }

    /** At least the depth once that many qualify, and more only where scores tie. */
    public int size() {
        return size;
    }

    public int node(int index) {
        return nodes[index];
    }

    public int key(int index) {
        return keys[index];
    }

    /** A bound that the best few reach, up to the depth. */
    public int bound(int count) {
        return count >= depth ? floor : selection.bound(keys, size, count);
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

    /** Lists the nodes, without those that a tie has added past a count, and returns how many there are. */
    public int copyNodes(int most, int[] into) {
        int count = 0;
        int ties = size <= most ? size : most - countFrom(floor + 1);
        for (int i = 0; i < size && count < most; i++) {
            if (keys[i] > floor || ties-- > 0) {
                into[count++] = nodes[i];
            }
        }
        return count;
    }
}
