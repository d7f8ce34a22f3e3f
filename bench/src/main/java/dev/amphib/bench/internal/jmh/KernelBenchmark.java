package dev.amphib.bench.internal.jmh;

import dev.amphib.Vectors;
import dev.amphib.datasets.Synthetic;
import dev.amphib.internal.codec.kernel.BitFieldWeights;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.util.math.LittleEndian;
import dev.amphib.internal.util.math.Points;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.agrona.BitUtil;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Nanoseconds for each row scored, from cache. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(KernelBenchmark.ROWS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class KernelBenchmark {
    static final int ROWS = 32;

    @Param({"64", "128", "768"})
    public int dimension;

    private final int[] ids =
            IntStream.range(0, ROWS + Kernels.SLACK).map(i -> i % ROWS).toArray();
    private final double[] exact = new double[ROWS + Kernels.SLACK];
    private final float[] approximate = new float[ROWS + Kernels.SLACK];
    private MemorySegment rows;
    private double[] query;
    private BitFieldWeights weights;

    @Setup
    public void setUp() {
        Vectors vectors = Synthetic.items(ROWS, dimension, 1);
        rows = Arena.ofAuto().allocate((long) ROWS * dimension * Float.BYTES, BitUtil.CACHE_LINE_LENGTH);
        for (int row = 0; row < ROWS; row++) {
            MemorySegment.copy(
                    vectors.get(row), 0, rows, LittleEndian.FLOAT, (long) row * dimension * Float.BYTES, dimension);
        }
        // Any bytes serve as 4-bit fields.
        weights = new BitFieldWeights(BitUtil.align(dimension / 2, BitUtil.CACHE_LINE_LENGTH) / Integer.BYTES, 4);
        System.arraycopy(vectors.get(0), 0, weights.raw(), 0, dimension);
        Kernels.CODES.arrangeBitFieldWeights(weights);
        query = new double[dimension];
        Points.widen(vectors.get(0), query);
    }

    @Benchmark
    public double[] dots() {
        Kernels.ROWS.exact(query, false, rows, ids, ROWS, exact);
        return exact;
    }

    @Benchmark
    public double[] squaredDistances() {
        Kernels.ROWS.exact(query, true, rows, ids, ROWS, exact);
        return exact;
    }

    @Benchmark
    public float[] codeDots() {
        Kernels.CODES.bitFieldDots(weights, rows, ids, ROWS, approximate);
        return approximate;
    }
}
