package dev.amphib.internal.search;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.math.Keys;
import dev.amphib.internal.util.math.Points;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Runs the SIMD kernels that a scan needs and a walk does not, for the JIT to compile. Until it has, they are tens of times
 * slower. Filtered searches would serve too, but the JIT would then compile their branches into every plain search.
 */
public final class ScanDrill {
    private static final int MOST_ROWS = 100;
    private static final int CEILINGS = 250;

    private final IndexFile file;
    private final VectorTable vectors;
    private final int[] rows;
    private final float[] query;
    private final float[] ceilings = new float[CEILINGS + Kernels.SLACK];
    private final float[] estimates = new float[MOST_ROWS + Kernels.SLACK];
    private final int[] items = new int[CEILINGS + Kernels.SLACK];
    private final int[] keys = items.clone();
    private final int[] waiting = items.clone();

    public ScanDrill(IndexFile file) {
        this.file = file;
        this.vectors = file.graph().vectors();
        this.query = new float[Points.padded(vectors.dimension())];
        this.rows = IntStream.range(0, Math.min(MOST_ROWS, vectors.rows())).toArray();
        SplittableRandom random = new SplittableRandom(0);
        for (int i = 0; i < CEILINGS; i++) {
            ceilings[i] = random.nextFloat();
        }
    }

    public void run() {
        int size = Kernels.WALKS.appendCeilings(ceilings, items, CEILINGS, Keys.of(0.25f), keys, waiting, 0);
        Kernels.WALKS.listFrom(keys, 0, size, Keys.of(0.75f), items);
        Kernels.WALKS.keepFrom(keys, waiting, size, Keys.of(0.5f));
        if (vectors.isHalved()) {
            file.guarded(() -> vectors.estimate(query, rows, rows.length, estimates));
        }
    }
}
