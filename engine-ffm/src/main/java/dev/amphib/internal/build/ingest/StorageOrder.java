package dev.amphib.internal.build.ingest;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Orders rows so that near points get near node numbers, and so share pages and slots of the visited set. It halves the
 * rows again and again, across a direction in which a sample of them spreads widely.
 */
final class StorageOrder {
    private static final int LEAF = 16;
    private static final int SAMPLE = 64;
    private static final int REFINEMENTS = 2;
    private static final int BATCH = 256;

    private record Range(int from, int to) {}

    private final VectorTable vectors;
    private final IntColumn rows;
    private final IntColumn spare;
    private final double[] direction;
    private final double[] point;
    private final int[] batch = new int[BATCH];
    private final double[] projections = new double[BATCH + Kernels.SLACK];
    private final double[] sorted = new double[SAMPLE];

    private StorageOrder(VectorTable vectors, IntColumn rows, IntColumn spare) {
        this.vectors = vectors;
        this.rows = rows;
        this.spare = spare;
        this.direction = vectors.newPoint();
        this.point = vectors.newPoint();
    }

    static void arrange(VectorTable vectors, IntColumn rows, int count, Scratch scratch, Workers workers) {
        IntColumn spare = scratch.ints(count);
        List<StorageOrder> splitters = workers.perWorker(() -> new StorageOrder(vectors, rows, spare));
        int smallEnough = Math.max(4096, count / 4096);
        List<Range> level = List.of(new Range(0, count));
        while (!level.isEmpty()) {
            List<Range> ranges = level;
            Range[] halves = new Range[2 * ranges.size()];
            workers.forEach(ranges.size(), 1, (worker, i, _) -> {
                Range range = ranges.get(i);
                if (range.to() - range.from() <= smallEnough) {
                    splitters.get(worker).splitFully(range.from(), range.to());
                    workers.advance(range.to() - range.from());
                } else {
                    int middle = splitters.get(worker).split(range.from(), range.to());
                    halves[2 * i] = new Range(range.from(), middle);
                    halves[2 * i + 1] = new Range(middle, range.to());
                }
            });
            level = Arrays.stream(halves).filter(Objects::nonNull).toList();
        }
    }

    private void splitFully(int from, int to) {
        if (to - from > LEAF) {
            int middle = split(from, to);
            splitFully(from, middle);
            splitFully(middle, to);
        }
    }

    private int split(int from, int to) {
        double threshold = chooseDirection(from, to);
        int low = from;
        int high = from;
        for (int start = from; start < to; start += BATCH) {
            int count = Math.min(BATCH, to - start);
            for (int i = 0; i < count; i++) {
                batch[i] = rows.get(start + i);
            }
            vectors.dots(direction, batch, count, projections);
            for (int i = 0; i < count; i++) {
                if (projections[i] < threshold) {
                    rows.set(low++, batch[i]);
                } else {
                    spare.set(high++, batch[i]);
                }
            }
        }
        for (int i = from; i < high; i++) {
            rows.set(low + i - from, spare.get(i));
        }
        // Ties can make a split lopsided; cutting in the middle instead bounds the depth.
        return Math.min(low - from, to - low) > (to - from) / 8 ? low : (from + to) >>> 1;
    }

    /** Sets the direction, and returns the sample's median along it. */
    private double chooseDirection(int from, int to) {
        int count = Math.clamp((to - from) / 4, LEAF / 2, SAMPLE) & ~1;
        for (int i = 0; i < count; i++) {
            batch[i] = rows.get(from + (long) i * (to - from) / count);
        }
        vectors.readPoint(batch[0], direction);
        vectors.readPoint(batch[count - 1], point);
        Points.addScaled(direction, point, -1);
        for (int round = 0; round < REFINEMENTS; round++) {
            double median = project(count);
            Arrays.fill(direction, 0);
            for (int i = 0; i < count; i++) {
                vectors.readPoint(batch[i], point);
                Points.addScaled(direction, point, projections[i] < median ? -1 : 1);
            }
        }
        return project(count);
    }

    private double project(int count) {
        vectors.dots(direction, batch, count, projections);
        System.arraycopy(projections, 0, sorted, 0, count);
        Arrays.sort(sorted, 0, count);
        return sorted[count / 2];
    }
}
