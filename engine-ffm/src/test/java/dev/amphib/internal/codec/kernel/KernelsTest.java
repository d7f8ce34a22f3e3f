package dev.amphib.internal.codec.kernel;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.FLOAT;
import static dev.amphib.internal.util.math.LittleEndian.INT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.amphib.Data;
import dev.amphib.internal.util.math.Half;
import dev.amphib.internal.util.math.Keys;
import dev.amphib.internal.util.math.LittleEndian;
import dev.amphib.internal.util.math.Points;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.agrona.BitUtil;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Maven runs these at each vector width. */
@Tag("every-width")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KernelsTest {
    private static final int ROWS = 9;

    private final SplittableRandom random = new SplittableRandom(1);

    private static IntStream lengths() {
        return IntStream.concat(IntStream.rangeClosed(1, 130), IntStream.of(784, 1537, 4096));
    }

    private int[] someRows() {
        return random.ints(random.nextInt(1, 12), 0, ROWS).toArray();
    }

    /** The JIT boxes any vector operation that it cannot compile. This runs first, so that the other tests meet compiled kernels. */
    @Test
    @Order(1)
    @EnabledIfSystemProperty(
            named = "amphib.jitSeconds",
            matches = "\\d+",
            disabledReason = "needs the seconds to give the JIT for a kernel")
    void noKernelAllocatesOnceCompiled() {
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        Map<String, Long> allocating = new LinkedHashMap<>();
        everyKernel().forEach((name, kernel) -> {
            long allocated = -1;
            long patience = System.nanoTime() + TimeUnit.SECONDS.toNanos(Long.getLong("amphib.jitSeconds"));
            while (allocated != 0 && System.nanoTime() < patience) {
                long before = threads.getCurrentThreadAllocatedBytes();
                for (int call = 0; call < 200; call++) {
                    kernel.run();
                }
                allocated = threads.getCurrentThreadAllocatedBytes() - before;
            }
            if (allocated != 0) {
                allocating.put(name, allocated);
            }
        });
        assertThat(allocating).isEmpty();
    }

    private Map<String, Runnable> everyKernel() {
        MemorySegment rows = Arena.ofAuto().allocate(1 << 14);
        int[] ids = IntStream.range(0, ROWS).toArray();
        int[] keys = random.ints(256, 1, 1000).toArray();
        int[] ranks = IntStream.range(0, 256).toArray();
        int[] ints = new int[512];
        long[] bits = new long[ROWS];
        double[] query = new double[64];
        double[] doubles = new double[64];
        float[] weights = Data.gaussian(1, 128, 1)[0];
        float[] floats = new float[128];

        Map<String, Runnable> kernels = new LinkedHashMap<>();
        for (boolean distances : new boolean[] {false, true}) {
            kernels.put("exact " + distances, () -> Kernels.ROWS.exact(query, distances, rows, ids, ROWS, doubles));
            kernels.put("single " + distances, () -> Kernels.ROWS.single(weights, distances, rows, ids, ROWS, floats));
            for (Half half : Half.values()) {
                kernels.put(
                        "exact " + half + distances,
                        () -> Kernels.ROWS.exact(query, distances, half, rows, ids, ROWS, doubles));
            }
        }
        for (int width : new int[] {1, 2, 4}) {
            BitFieldWeights fields = new BitFieldWeights(32, width);
            Arrays.fill(fields.raw(), 1);
            kernels.put("arrangeBitFieldWeights " + width, () -> Kernels.CODES.arrangeBitFieldWeights(fields));
            kernels.put("bitFieldDots " + width, () -> Kernels.CODES.bitFieldDots(fields, rows, ids, ROWS, floats));
        }
        kernels.put("estimate", () -> Kernels.ROWS.estimate(weights, Half.FLOAT16, rows, ids, ROWS, floats));
        kernels.put("widen", () -> Kernels.ROWS.widen(null, rows, 1, 2, doubles));
        SketchTables tables = new SketchTables(8);
        SketchEstimates estimates = new SketchEstimates(100);
        kernels.put("arrangeSketchTables", () -> Kernels.CODES.arrangeSketchTables(tables));
        kernels.put("estimateSketches", () -> {
            estimates.size = 0;
            Kernels.CODES.estimateSketches(tables, rows, 0, 100, 1, 0, estimates);
        });
        kernels.put("scale", () -> Kernels.CODES.scale(floats, 40, 0, 1, weights));

        kernels.put("listSlots", () -> Kernels.WALKS.listSlots(rows, 192, 0, 40, ids, ROWS, ints));
        kernels.put("unpack", () -> Kernels.WALKS.unpack(rows, 17, bits, ids, ROWS, ints));
        kernels.put("appendKeys", () -> Kernels.WALKS.appendKeys(weights, 40, ints, ints, 0));
        kernels.put("groupMaxima", () -> Kernels.WALKS.groupMaxima(keys, 128, 32, ints));
        kernels.put("extremes", () -> ints[0] = (int) Kernels.WALKS.extremes(keys, 128));
        kernels.put("countFrom", () -> ints[0] = Kernels.WALKS.countFrom(keys, 128, 500));
        kernels.put("listFrom", () -> Kernels.WALKS.listFrom(keys, 0, 128, 900, ints));
        int[] kept = new int[256];
        kernels.put("keepFrom", () -> Kernels.WALKS.keepFrom(kept, ints, 64, 0));
        kernels.put("keepUnseen", () -> Kernels.WALKS.keepUnseen(kept, ints, 40));
        kernels.put("appendCeilings", () -> Kernels.WALKS.appendCeilings(weights, keys, 40, 0, kept, ints, 3));
        kernels.put("rank", () -> Kernels.WALKS.rank(keys, 32, ints));
        kernels.put("lowestRanked", () -> ints[0] = Kernels.WALKS.lowestRanked(keys, ranks, 32, 10));
        float[] panel = new float[8 * Kernels.MATRICES.panelWidth()];
        float[][] tile = Data.gaussian(MatrixKernels.TILE, 8, 1);
        kernels.put("distanceKeys", () -> Kernels.MATRICES.distanceKeys(panel, weights, tile, weights, 0, ints));
        kernels.put("lowestKeys", () -> Kernels.MATRICES.lowestKeys(keys, 8, 3, ints));
        ByteMatrix.Product product = new ByteMatrix(query.length, new byte[40][query.length]).new Product();
        kernels.put("accumulate", () -> product.of(query));
        return kernels;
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
            Kernels.ROWS.exact(query, false, rows, ids, ids.length, dots);
            Kernels.ROWS.exact(query, true, rows, ids, ids.length, distances);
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
    void listsEveryWindowOfEdges() {
        int[] slots = random.ints(ROWS * 48L + Kernels.SLACK, 0, ROWS).toArray();
        MemorySegment edges = Arena.ofAuto().allocateFrom(INT, slots);
        for (int start = 0; start < 48; start++) {
            for (int width = 0; start + width <= 48; width++) {
                int from = start;
                int to = start + width;
                int[] nodes = someRows();
                int[] out = new int[nodes.length * width + Kernels.SLACK];
                int count = Kernels.WALKS.listSlots(edges, 48 * 4, 4L * start, width, nodes, nodes.length, out);
                assertThat(Arrays.copyOf(out, count))
                        .isEqualTo(Arrays.stream(nodes)
                                .flatMap(node -> Arrays.stream(slots, node * 48 + from, node * 48 + to)
                                        .filter(target -> target != node))
                                .toArray());
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyHalfScoresAsItsFloat32Does(Half half) {
        short[] bits = new short[1 << 16];
        float[] values = new float[bits.length];
        for (int i = 0; i < bits.length; i++) {
            bits[i] = Float.isFinite(half.decode((short) i)) ? (short) i : 0;
            values[i] = half.decode(bits[i]);
            assertThat(half.encode(values[i])).isEqualTo(bits[i]);
        }
        double[] query = random.doubles(32, -1, 1).map(value -> (float) value).toArray();
        int[] ids = IntStream.range(0, bits.length / query.length).toArray();
        for (boolean distances : new boolean[] {false, true}) {
            double[] expected = new double[ids.length + Kernels.SLACK];
            double[] actual = expected.clone();
            Kernels.ROWS.exact(query, distances, Arena.ofAuto().allocateFrom(FLOAT, values), ids, ids.length, expected);
            Kernels.ROWS.exact(
                    query,
                    distances,
                    half,
                    Arena.ofAuto().allocateFrom(LittleEndian.SHORT, bits),
                    ids,
                    ids.length,
                    actual);
            assertThat(Arrays.copyOf(actual, ids.length)).isEqualTo(Arrays.copyOf(expected, ids.length));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4})
    void fieldSumsAreOffByNoMoreThanTheWeightsRounding(int bits) {
        for (int words : new int[] {16, 32, 48, 400}) {
            int[] fields = random.ints(150L * words).toArray();
            // With weights of one sign, these two rows give the sums that are nearest to overflowing.
            Arrays.fill(fields, 0, words, 0);
            Arrays.fill(fields, words, 2 * words, -1);
            MemorySegment codes = Arena.ofAuto().allocateFrom(INT, fields);
            int[] ids = IntStream.range(0, 150).toArray();
            for (int lowest : new int[] {-1, 0}) {
                BitFieldWeights weights = new BitFieldWeights(words, bits);
                float[] raw = weights.raw();
                IntStream.range(0, raw.length).forEach(i -> raw[i] = random.nextFloat(lowest, 1));
                Kernels.CODES.arrangeBitFieldWeights(weights);
                float[] sums = new float[ids.length + Kernels.SLACK];
                Kernels.CODES.bitFieldDots(weights, codes, ids, ids.length, sums);
                int largest = (1 << bits) - 1;
                assertThat(weights.unit()).isLessThan(0.01f);
                for (int row : ids) {
                    double expected = IntStream.range(0, raw.length)
                            .mapToDouble(i -> raw[i]
                                    * ((fields[row * words + i % words] >>> (i / words * bits) & largest)
                                            - largest / 2.0))
                            .sum();
                    assertThat((double) (sums[row] + weights.offset()) * weights.unit())
                            .isCloseTo(expected, within(weights.unit() * raw.length * largest / 4.0));
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"4, 1", "24, 100", "48, 128", "508, 33"})
    void sketchesAreEstimatedAsAPlainLoopEstimatesThem(int bytes, int count) {
        int words = bytes / Integer.BYTES;
        int blockBytes = SketchTables.blockBytes(bytes);
        byte[][] sketches = new byte[count][bytes];
        Arrays.stream(sketches).forEach(random::nextBytes);
        // With weights of one sign, this row gives the sum that is nearest to overflowing.
        Arrays.fill(sketches[0], (byte) -1);
        MemorySegment blocks =
                Arena.ofAuto().allocate((long) Math.ceilDiv(count, SketchTables.ROWS) * blockBytes, Long.BYTES);
        for (int row = 0; row < count; row++) {
            long block = (long) (row / SketchTables.ROWS) * blockBytes;
            int place = row % SketchTables.ROWS;
            blocks.set(INT, block + 4L * place, Float.floatToRawIntBits(1 + row));
            for (int j = 0; j < bytes; j++) {
                blocks.set(
                        BYTE,
                        block + SketchTables.SCALE_BYTES + (long) j * SketchTables.ROWS + SketchTables.lane(place),
                        sketches[row][j]);
            }
        }
        for (float lowest : new float[] {-1, 0.99f}) {
            float[] weights = new float[Byte.SIZE * bytes];
            IntStream.range(0, weights.length).forEach(i -> weights[i] = random.nextFloat(lowest, 1));
            SketchTables tables = new SketchTables(bytes);
            tables.fill(weights, words);
            for (CodeKernels kernels : new CodeKernels[] {Kernels.CODES, new ScalarCodeKernels()}) {
                SketchEstimates out = new SketchEstimates(3 + count);
                out.size = 3;
                kernels.estimateSketches(tables, blocks, 0, count, 7, 1000, out);
                assertThat(Arrays.copyOfRange(out.nodes, 3, out.size))
                        .isEqualTo(IntStream.range(1000, 1000 + count).toArray());
                for (int row = 0; row < count; row++) {
                    BitSet bits = BitSet.valueOf(sketches[row]);
                    double expected = IntStream.range(0, weights.length)
                            .mapToDouble(bit -> weights[bit % Integer.SIZE * words + bit / Integer.SIZE]
                                    * (bits.get(bit) ? 0.5 : -0.5))
                            .sum();
                    assertThat((out.scores[3 + row] - 7.0) / (1 + row))
                            .isCloseTo(expected, within(0.02 * weights.length));
                }
            }
        }
    }

    @Test
    void unseenNodesAreKeptInOrderAndNonePastTheCount() {
        int[] sightings = new SplittableRandom(3)
                .ints(128, -2, 3)
                .map(n -> Math.max(0, 32 * n))
                .toArray();
        for (int count = 0; count <= 100; count++) {
            int[] nodes = IntStream.range(0, sightings.length).toArray();
            assertThat(Arrays.copyOf(nodes, Kernels.WALKS.keepUnseen(sightings, nodes, count)))
                    .isEqualTo(IntStream.range(0, count)
                            .filter(i -> sightings[i] == 0)
                            .toArray());
        }
    }

    @Test
    void ceilingsThatReachABoundAreHeldInOrderAndNoNaNIsLost() {
        float[] ceilings = Data.gaussian(1, 64, 5)[0];
        ceilings[3] = Float.NaN;
        ceilings[17] = Float.intBitsToFloat(0xFFC0_0000);
        ceilings[18] = Float.NEGATIVE_INFINITY;
        ceilings[20] = 0.5f;
        int[] items = IntStream.range(0, ceilings.length).toArray();
        for (int count = 0; count <= ceilings.length; count++) {
            int[] keys = new int[128];
            int[] held = new int[128];
            held[0] = -1;
            keys[0] = Keys.of(-9);

            int size = Kernels.WALKS.appendCeilings(ceilings, items, count, Keys.of(-0.5f), keys, held, 1);
            assertThat(Arrays.copyOfRange(held, 1, size))
                    .isEqualTo(IntStream.range(0, count)
                            .filter(i -> !(ceilings[i] < -0.5f))
                            .toArray());

            size = Kernels.WALKS.keepFrom(keys, held, size, Keys.of(0.5f));
            int[] wanted =
                    IntStream.range(0, count).filter(i -> !(ceilings[i] < 0.5f)).toArray();
            assertThat(Arrays.copyOf(held, size)).isEqualTo(wanted);
            assertThat(Arrays.copyOf(keys, size))
                    .isEqualTo(Arrays.stream(wanted)
                            .map(i -> Keys.of(Float.isNaN(ceilings[i]) ? Float.POSITIVE_INFINITY : ceilings[i]))
                            .toArray());
            assertThat(Arrays.copyOfRange(keys, size, size + Kernels.SLACK)).containsOnly(Keys.NONE);
        }
    }

    @Test
    void unpacksNumbersOfEveryWidth() {
        byte[] bytes = new byte[2000];
        random.nextBytes(bytes);
        BitSet all = BitSet.valueOf(bytes);
        MemorySegment packed = Arena.ofAuto().allocateFrom(BYTE, bytes);
        for (int bits = 1; bits <= 31; bits++) {
            int width = bits;
            long[] firstBits = random.longs(20, 0, 8000).toArray();
            int[] lengths = random.ints(20, 0, 50).toArray();
            int[] out = new int[1000 + Kernels.SLACK];
            int count = Kernels.WALKS.unpack(packed, bits, firstBits, lengths, 20, out);
            assertThat(Arrays.copyOf(out, count))
                    .isEqualTo(IntStream.range(0, 20)
                            .flatMap(run -> IntStream.range(0, lengths[run]).map(i -> (int) firstBits[run] + i * width))
                            .map(at -> all.get(at, at + width).stream()
                                    .map(bit -> 1 << bit)
                                    .sum())
                            .toArray());
        }
    }

    @Test
    void theLowestKeysNameTheNearestRows() {
        for (MatrixKernels kernels : new MatrixKernels[] {Kernels.MATRICES, new ScalarMatrixKernels()}) {
            int width = kernels.panelWidth();
            int count = 8 * MatrixKernels.TILE;
            // Small integers, so that distances are exact and some tie.
            float[][] points = Data.map(new float[count + width][5], (_, _, _) -> random.nextInt(-3, 4));
            float[] halves = new float[points.length];
            float[] panel = new float[5 * width];
            for (int i = 0; i < points.length; i++) {
                halves[i] = squaredDistance(points[i], new float[5]) / 2;
            }
            for (int at = 0; at < panel.length; at++) {
                panel[at] = points[count + at % width][at / width];
            }
            int[] keys = new int[count * width];
            for (int first = 0; first < count; first += MatrixKernels.TILE) {
                kernels.distanceKeys(
                        panel, Arrays.copyOfRange(halves, count, count + width), points, halves, first, keys);
            }
            int[] lowest = new int[6 * width];
            kernels.lowestKeys(keys, count, 6, lowest);
            IntStream.range(0, width)
                    .forEach(lane -> assertThat(IntStream.range(0, 6)
                                    .map(place -> lowest[place * width + lane] & MatrixKernels.ROW_MASK))
                            .containsExactlyElementsOf(IntStream.range(0, count)
                                    .boxed()
                                    .sorted(Comparator.comparingDouble(
                                            row -> squaredDistance(points[row], points[count + lane])))
                                    .limit(6)
                                    .toList()));
        }
    }

    private static float squaredDistance(float[] a, float[] b) {
        return (float) IntStream.range(0, a.length)
                .mapToDouble(j -> (a[j] - b[j]) * (a[j] - b[j]))
                .sum();
    }
}
