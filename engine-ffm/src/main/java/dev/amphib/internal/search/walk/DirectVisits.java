package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import java.lang.ref.Cleaner;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Sightings in a byte for each node, with a list of those to clear. */
final class DirectVisits implements VisitedSet {
    private static final int MOST_SIGHTINGS_LOG = 6;

    /** Clearing one node by name takes as long as filling this many. */
    private static final int FILLED_PER_NAMED = 32;

    /** Past this many nodes, a byte for each would take more memory and more cache misses than a hash table. */
    private static final int MOST_NODES = 1 << 21;

    /** All such sets share a sixteenth of the heap, so that hundreds of searchers fit in a small one. */
    private static final AtomicLong SPARE_BYTES =
            new AtomicLong(Runtime.getRuntime().maxMemory() / 16);

    private static final Cleaner CLEANER = Cleaner.create();

    private final byte[] counts;
    private final int[] earlier = new int[Scorer.MAX_BATCH + Kernels.SLACK];
    private int[] met = new int[Scorer.MAX_BATCH];
    private int size;

    /** Whether a node outside the graph broke off a batch, whose marks are then not on the list. */
    private boolean isTorn;

    static @Nullable DirectVisits ifAffordable(int nodes) {
        if (nodes > MOST_NODES || SPARE_BYTES.getAndUpdate(spare -> spare < nodes ? spare : spare - nodes) < nodes) {
            return null;
        }
        DirectVisits visits = new DirectVisits(nodes);
        CLEANER.register(visits, () -> SPARE_BYTES.addAndGet(nodes));
        return visits;
    }

    DirectVisits(int nodes) {
        this.counts = new byte[nodes];
    }

    @Override
    public void reset(double expected) {
        if (isTorn || size > counts.length / FILLED_PER_NAMED) {
            Arrays.fill(counts, (byte) 0);
        } else {
            for (int i = 0; i < size; i++) {
                counts[met[i]] = 0;
            }
        }
        size = 0;
        isTorn = false;
    }

    @Override
    public int keepUnseen(int[] nodes, int count) {
        byte[] counts = this.counts;
        int[] earlier = this.earlier;
        isTorn = true;
        for (int i = 0; i < count; i++) {
            int node = nodes[i];
            int sightings = counts[node];
            counts[node] = (byte) (sightings + 1 - (sightings >> MOST_SIGHTINGS_LOG));
            earlier[i] = sightings;
        }
        int unseen = Kernels.WALKS.keepUnseen(earlier, nodes, count);
        if (met.length < size + unseen) {
            met = Arrays.copyOf(met, 2 * (size + unseen));
        }
        System.arraycopy(nodes, 0, met, size, unseen);
        size += unseen;
        isTorn = false;
        return unseen;
    }

    @Override
    public int sightings(int node) {
        return counts[node];
    }
}
