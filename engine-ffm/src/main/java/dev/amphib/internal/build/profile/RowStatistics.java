package dev.amphib.internal.build.profile;

import dev.amphib.Vectors;
import dev.amphib.internal.build.ingest.CopyFinder;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.math.Moments;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.math.Sampling;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.IntStream;

/** What one pass over every row finds. */
public record RowStatistics(double normVariation, int zeros, int copies, double selfDominatorShare) {
    private static final int MAX_PROBES = 2048;
    private static final int MIN_PROBES = 256;
    private static final double MULTIPLICATIONS = 3e10;

    public static RowStatistics of(Vectors vectors) {
        int rows = vectors.size();
        int dimension = vectors.dimension();
        try (Scratch scratch = new Scratch(Path.of(System.getProperty("java.io.tmpdir")))) {
            int probeCount = (int) Math.clamp(MULTIPLICATIONS / rows / dimension, MIN_PROBES, MAX_PROBES);
            Contenders probes = new Contenders(vectors, Sampling.even(rows, probeCount), scratch);
            CopyFinder finder = new CopyFinder(vectors, scratch);
            Moments norms = new Moments();
            float[] vector = new float[dimension];
            double[] point = probes.table.newPoint();
            int zeros = 0;
            int copies = 0;
            for (int row = 0; row < rows; row++) {
                Faults.checkInterrupt();
                Limits.readFinite(vectors, row, vector);
                Points.widen(vector, point);
                double norm = Points.norm(point);
                norms.add(norm);
                zeros += norm == 0 ? 1 : 0;
                if (finder.add(row, CopyFinder.hash(vector)) == NodeTable.NO_ROW) {
                    probes.challenge(point, norm);
                } else {
                    copies++;
                }
            }
            return new RowStatistics(norms.variation(), zeros, copies, (double) probes.standing / probes.norms.length);
        }
    }

    /** Sampled vectors x, each standing until some other y has ⟨x, y⟩ ≥ ⟨x, x⟩. */
    private static final class Contenders {
        private final VectorTable table;
        private final double[] norms;
        private final double[] selfScores;
        private final double[] scores;
        private final int[] shortestFirst;
        private int standing;

        Contenders(Vectors vectors, int[] rows, Scratch scratch) {
            table = VectorTable.in(scratch, rows.length, vectors.dimension());
            norms = new double[rows.length];
            selfScores = new double[rows.length];
            scores = new double[rows.length + Kernels.SLACK];
            float[] vector = new float[vectors.dimension()];
            double[] point = table.newPoint();
            for (int probe = 0; probe < rows.length; probe++) {
                Limits.readFinite(vectors, rows[probe], vector);
                table.write(probe, vector);
                Points.widen(vector, point);
                norms[probe] = Points.norm(point);
                table.dots(point, new int[] {probe}, 1, scores);
                selfScores[probe] = scores[0];
            }
            shortestFirst = IntStream.range(0, rows.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(probe -> norms[probe]))
                    .mapToInt(probe -> probe)
                    .toArray();
            standing = rows.length;
        }

        void challenge(double[] point, double norm) {
            // Only a longer vector can dominate, which also spares a probe from itself and its copies.
            int shorter = 0;
            while (shorter < standing && norms[shortestFirst[shorter]] < norm) {
                shorter++;
            }
            table.dots(point, shortestFirst, shorter, scores);
            int kept = 0;
            for (int i = 0; i < shorter; i++) {
                if (scores[i] < selfScores[shortestFirst[i]]) {
                    shortestFirst[kept++] = shortestFirst[i];
                }
            }
            if (kept < shorter) {
                System.arraycopy(shortestFirst, shorter, shortestFirst, kept, standing - shorter);
                standing -= shorter - kept;
            }
        }
    }
}
