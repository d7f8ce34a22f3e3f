package dev.amphib.internal.kernel;

import static dev.amphib.internal.kernel.LittleEndian.BYTE;
import static dev.amphib.internal.kernel.LittleEndian.FLOAT;
import static dev.amphib.internal.kernel.LittleEndian.INT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.amphib.Data;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.agrona.BitUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Maven runs these at each vector width. */
@Tag("every-width")
class KernelsTest {
    private static final int ROWS = 9;

    private final Kernels kernels = Kernels.ACTIVE;
    private final SplittableRandom random = new SplittableRandom(1);

    private static IntStream lengths() {
        return IntStream.concat(IntStream.rangeClosed(1, 130), IntStream.of(784, 1537, 4096));
    }

    private int[] someRows() {
        return random.ints(random.nextInt(1, 12), 0, ROWS).toArray();
    }

    @Test
    void exactKernelsMatchPlainLoops() {
        lengths().forEach(length -> {
            int padded = BitUtil.align(length, 16);
            float[][] vectors = Data.gaussian(ROWS + 1, length, length);
            MemorySegment rows = Arena.ofAuto().allocate(4L * ROWS * padded);
            IntStream.range(0, ROWS)
                    .forEach(row -> MemorySegment.copy(vectors[row], 0, rows, FLOAT, 4L * row * padded, length));
            double[] query = new double[padded];
            Points.widen(vectors[ROWS], query);
            int[] ids = someRows();
            double[] dots = new double[ids.length + Kernels.SLACK];
            double[] distances = dots.clone();
            kernels.dots(query, rows, ids, ids.length, dots);
            kernels.squaredDistances(query, rows, ids, ids.length, distances);
            for (int i = 0; i < ids.length; i++) {
                float[] x = vectors[ids[i]];
                assertThat(dots[i])
                        .isCloseTo(
                                IntStream.range(0, length)
                                        .mapToDouble(j -> query[j] * x[j])
                                        .sum(),
                                within(1e-11));
                assertThat(distances[i])
                        .isCloseTo(
                                IntStream.range(0, length)
                                        .mapToDouble(j -> Math.pow(query[j] - x[j], 2))
                                        .sum(),
                                within(1e-9));
            }
        });
    }

    @Test
    void codeSumsMatchPlainLoopsWhereverTheRowStandsInItsBatch() {
        lengths().forEach(length -> {
            int padded = BitUtil.align(length, 64);
            byte[] bytes = new byte[ROWS * padded];
            random.nextBytes(bytes);
            MemorySegment codes = Arena.ofAuto().allocateFrom(BYTE, bytes);
            float[] weights = Arrays.copyOf(Data.gaussian(1, length, length)[0], padded);
            float[] arranged = new float[padded];
            kernels.arrangeWeights(weights, arranged);
            int[] ids = someRows();
            float[] sums = new float[ids.length + Kernels.SLACK];
            float[] alone = sums.clone();
            kernels.codeDots(arranged, codes, ids, ids.length, sums);
            for (int i = 0; i < ids.length; i++) {
                int row = ids[i];
                assertThat((double) sums[i])
                        .isCloseTo(
                                IntStream.range(0, length)
                                        .mapToDouble(j -> (double) weights[j] * (bytes[row * padded + j] & 0xFF))
                                        .sum(),
                                within(1e-4 * length));
                kernels.codeDots(arranged, codes, new int[] {row}, 1, alone);
                assertThat(alone[0]).isEqualTo(sums[i]);
            }
        });
    }

    @Test
    void listsEveryWindowOfEdges() {
        int[] slots = random.ints(ROWS * 48L + Kernels.SLACK, 0, ROWS).toArray();
        MemorySegment edges = Arena.ofAuto().allocateFrom(INT, slots);
        for (int start = 0; start < 48; start++) {
            for (int width = 0; start + width <= 48; width++) {
                int from = start;
                int to = start + width;
                int[] nodes = someRows();
                int[] out = new int[nodes.length * width + Kernels.SLACK];
                int count = kernels.listEdges(edges, 48 * 4, 4L * start, width, nodes, nodes.length, out);
                assertThat(Arrays.copyOf(out, count))
                        .isEqualTo(Arrays.stream(nodes)
                                .flatMap(node -> Arrays.stream(slots, node * 48 + from, node * 48 + to)
                                        .filter(target -> target != node))
                                .toArray());
            }
        }
    }
}
