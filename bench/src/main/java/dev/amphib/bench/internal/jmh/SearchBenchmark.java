package dev.amphib.bench.internal.jmh;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.Searcher;
import dev.amphib.datasets.Synthetic;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Microseconds for a whole search of generated data. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class SearchBenchmark {
    private static final int DIMENSION = 64;

    @Param({"10", "100"})
    public int k;

    private final float[][] queries = Evaluation.onHeap(Synthetic.users(1024, DIMENSION, 1));
    private Searcher searcher;
    private int next;

    @Setup
    public void setUp() throws IOException {
        Path path = Files.createTempFile("amphib-jmh", ".mag");
        path.toFile().deleteOnExit();
        MagIndex.builder().build(Synthetic.items(50_000, DIMENSION, 1), path);
        searcher = MagIndex.open(path).searcher();
    }

    @Benchmark
    public Hits search() {
        next = (next + 1) % queries.length;
        return searcher.search(queries[next], k);
    }
}
