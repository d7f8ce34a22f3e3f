package dev.amphib.bench.internal.peers;

import dev.amphib.Vectors;
import io.github.jbellis.jvector.disk.ReaderSupplierFactory;
import io.github.jbellis.jvector.graph.GraphIndexBuilder;
import io.github.jbellis.jvector.graph.GraphSearcher;
import io.github.jbellis.jvector.graph.ImmutableGraphIndex;
import io.github.jbellis.jvector.graph.ListRandomAccessVectorValues;
import io.github.jbellis.jvector.graph.OnHeapGraphIndex;
import io.github.jbellis.jvector.graph.RandomAccessVectorValues;
import io.github.jbellis.jvector.graph.SearchResult;
import io.github.jbellis.jvector.graph.similarity.DefaultSearchScoreProvider;
import io.github.jbellis.jvector.graph.similarity.SearchScoreProvider;
import io.github.jbellis.jvector.util.Bits;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.VectorizationProvider;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * JVector on float32, with its hierarchy, all on the heap. Its inner product assumes lengths up to 1, so the vectors are
 * scaled down alike, which keeps the ranking.
 */
@SuppressWarnings("deprecation") // Saving and loading a heap graph, which has no replacement.
final class JVectorEngine implements Engine {
    private static final float OVERFLOW = 1.2f;
    private static final float ALPHA = 1.2f;

    private List<VectorFloat<?>> queries = List.of();
    private @Nullable Restriction restriction;
    private @Nullable RandomAccessVectorValues vectors;
    private @Nullable GraphSearcher searcher;

    static double norm(float[] vector) {
        return Math.sqrt(IntStream.range(0, vector.length)
                .mapToDouble(j -> (double) vector[j] * vector[j])
                .sum());
    }

    static VectorFloat<?> divided(float[] vector, double divisor) {
        VectorFloat<?> scaled =
                VectorizationProvider.getInstance().getVectorTypeSupport().createFloatVector(vector.length);
        for (int j = 0; j < vector.length; j++) {
            scaled.set(j, divisor == 0 ? 0 : (float) (vector[j] / divisor));
        }
        return scaled;
    }

    static double longest(Vectors base) {
        return IntStream.range(0, base.size())
                .mapToDouble(row -> norm(base.get(row)))
                .max()
                .orElseThrow();
    }

    static RandomAccessVectorValues load(Vectors base) {
        double longest = longest(base);
        return new ListRandomAccessVectorValues(
                IntStream.range(0, base.size())
                        .<VectorFloat<?>>mapToObj(row -> divided(base.get(row), longest))
                        .toList(),
                base.dimension());
    }

    static GraphIndexBuilder builder(RandomAccessVectorValues vectors) {
        return new GraphIndexBuilder(
                vectors, VectorSimilarityFunction.DOT_PRODUCT, 2 * M, EF_CONSTRUCTION, OVERFLOW, ALPHA, true, false);
    }

    @Override
    public void build(Vectors base, Path path, int threads) throws IOException {
        System.setProperty("jvector.physical_core_count", Integer.toString(threads));
        RandomAccessVectorValues values = load(base);
        try (GraphIndexBuilder builder = builder(values);
                DataOutputStream out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(path)))) {
            ((OnHeapGraphIndex) builder.build(values)).save(out);
        }
    }

    @Override
    public long open(Vectors base, Path path, float[][] queries) throws IOException {
        this.queries = directionsOf(queries);
        this.vectors = load(base);
        this.searcher = new GraphSearcher(graphOf(vectors, path));
        return Files.size(path) + (long) base.size() * base.dimension() * Float.BYTES;
    }

    static List<VectorFloat<?>> directionsOf(float[][] queries) {
        return Arrays.stream(queries)
                .<VectorFloat<?>>map(query -> divided(query, norm(query)))
                .toList();
    }

    static ImmutableGraphIndex graphOf(RandomAccessVectorValues vectors, Path path) throws IOException {
        try (var file = ReaderSupplierFactory.open(path);
                var in = file.get();
                GraphIndexBuilder builder = builder(vectors)) {
            builder.load(in);
            return builder.getGraph();
        }
    }

    @Override
    public boolean restrict(Restriction next) {
        restriction = next;
        return next.way() != Way.STEP;
    }

    @Override
    public long search(int query, int k, int ef, int[] rows) {
        var scorer =
                DefaultSearchScoreProvider.exact(queries.get(query), VectorSimilarityFunction.DOT_PRODUCT, vectors);
        return search(Objects.requireNonNull(searcher), scorer, restriction, k, ef, rows);
    }

    static long search(
            GraphSearcher searcher,
            SearchScoreProvider scorer,
            @Nullable Restriction restriction,
            int k,
            int ef,
            int[] rows) {
        if (restriction != null && restriction.way() == Way.SCAN) {
            restriction.scanJVector(scorer, k, ef, rows);
            return restriction.rows().length;
        }
        SearchResult result =
                searcher.search(scorer, k, ef, 0, 0, restriction == null ? Bits.ALL : restriction.bits()::get);
        for (int rank = 0; rank < result.getNodes().length; rank++) {
            rows[rank] = result.getNodes()[rank].node;
        }
        return (long) result.getVisitedCount() + result.getRerankedCount();
    }
}
