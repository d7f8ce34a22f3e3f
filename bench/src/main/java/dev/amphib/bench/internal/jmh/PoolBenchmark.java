package dev.amphib.bench.internal.jmh;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.walk.Candidates;
import dev.amphib.internal.util.math.Keys;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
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

/** Nanoseconds for each candidate offered, with scores that rise as a walk's do. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(PoolBenchmark.HOPS * PoolBenchmark.BATCH)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class PoolBenchmark {
    static final int HOPS = 64;
    static final int BATCH = 32;

    @Param({"2", "8", "32"})
    public int breadth;

    private final Candidates pool = new Candidates();
    private final int[][] nodes = new int[HOPS][BATCH];
    private final float[][] scores = new float[HOPS][BATCH + Kernels.SLACK];
    private final int[] taken = new int[2 * BATCH];

    @Setup
    public void setUp() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < HOPS * BATCH; i++) {
            nodes[i / BATCH][i % BATCH] = i;
            scores[i / BATCH][i % BATCH] = (float) (random.nextGaussian() + Math.log1p(i) / 2);
        }
    }

    @Benchmark
    public int admitAndTake() {
        pool.clear();
        for (int hop = 0; hop < HOPS; hop++) {
            pool.add(nodes[hop], scores[hop], BATCH);
            pool.take(breadth, Keys.NONE + 1, taken);
        }
        return taken[0];
    }
}
