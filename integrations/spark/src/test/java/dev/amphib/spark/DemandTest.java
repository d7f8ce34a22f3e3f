package dev.amphib.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.IndexBuilder;
import dev.amphib.MagIndex;
import dev.amphib.Vectors;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DemandTest {
    @TempDir
    Path folder;

    /** Only the first few dimensions vary much. */
    private static float[][] vectors(int rows, int wide, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        float[][] vectors = new float[rows][64];
        for (float[] vector : vectors) {
            IntStream.range(0, vector.length)
                    .forEach(j -> vector[j] = (float) random.nextGaussian(0, j < wide ? 1 : 0.01));
        }
        return vectors;
    }

    @ParameterizedTest
    @CsvSource({"1000, 4, false", "100000000, 4, true", "100000000, 64, false"})
    void aGraphIsBuiltOnlyWhereItRepays(long queries, int wide, boolean hasGraph) {
        Vectors items = Vectors.of(vectors(8000, wide, 1));
        IndexBuilder builder = MagIndex.builder();
        new Demand(queries, vectors(300, wide, 2), 10, 0.99).configure(builder, MagIndex::builder, items, folder);
        builder.build(items, folder.resolve("shard.mag"));
        try (MagIndex index = MagIndex.open(folder.resolve("shard.mag"))) {
            assertThat(index.info().euclideanEdges() > 0).isEqualTo(hasGraph);
        }
    }
}
