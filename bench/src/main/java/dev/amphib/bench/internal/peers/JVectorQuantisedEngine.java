package dev.amphib.bench.internal.peers;

import dev.amphib.Vectors;
import io.github.jbellis.jvector.disk.BufferedRandomAccessWriter;
import io.github.jbellis.jvector.disk.ReaderSupplierFactory;
import io.github.jbellis.jvector.graph.GraphSearcher;
import io.github.jbellis.jvector.graph.ImmutableGraphIndex;
import io.github.jbellis.jvector.graph.RandomAccessVectorValues;
import io.github.jbellis.jvector.graph.disk.OnDiskGraphIndex;
import io.github.jbellis.jvector.graph.disk.OnDiskGraphIndexWriter;
import io.github.jbellis.jvector.graph.disk.feature.FeatureId;
import io.github.jbellis.jvector.graph.disk.feature.FusedPQ;
import io.github.jbellis.jvector.graph.disk.feature.InlineVectors;
import io.github.jbellis.jvector.graph.similarity.DefaultSearchScoreProvider;
import io.github.jbellis.jvector.graph.similarity.SearchScoreProvider;
import io.github.jbellis.jvector.quantization.PQVectors;
import io.github.jbellis.jvector.quantization.ProductQuantization;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** JVector's product quantisation on its float32 graph, with its own re-ranking: on the heap, or fused into a mapped graph. */
final class JVectorQuantisedEngine implements Engine {
    private static final int CENTROIDS = 256;
    private static final VectorSimilarityFunction DOT = VectorSimilarityFunction.DOT_PRODUCT;

    private final int dimensionsPerByte;
    private final boolean fused;
    private final Path graphPath;
    private List<VectorFloat<?>> queries = List.of();
    private @Nullable Restriction restriction;
    private @Nullable GraphSearcher searcher;
    private @Nullable Function<VectorFloat<?>, SearchScoreProvider> scorers;

    JVectorQuantisedEngine(int dimensionsPerByte, boolean fused, Path graphPath) {
        this.dimensionsPerByte = dimensionsPerByte;
        this.fused = fused;
        this.graphPath = graphPath;
    }

    @Override
    public void build(Vectors base, Path path, int threads) throws IOException {
        System.setProperty("jvector.physical_core_count", Integer.toString(threads));
        RandomAccessVectorValues vectors = JVectorEngine.load(base);
        ProductQuantization quantiser = ProductQuantization.compute(
                vectors, Math.ceilDiv(base.dimension(), dimensionsPerByte), Math.min(CENTROIDS, base.size()), false);
        PQVectors codes = (PQVectors) quantiser.encodeAll(vectors);
        Files.deleteIfExists(path);
        if (fused) {
            writeFused(vectors, codes, path);
        } else {
            try (var out = new BufferedRandomAccessWriter(path)) {
                codes.write(out, OnDiskGraphIndex.CURRENT_VERSION);
            }
        }
    }

    private void writeFused(RandomAccessVectorValues vectors, PQVectors codes, Path path) throws IOException {
        ImmutableGraphIndex graph = JVectorEngine.graphOf(vectors, graphPath);
        try (var view = graph.getView();
                var writer = new OnDiskGraphIndexWriter.Builder(graph, path)
                        .with(new InlineVectors(vectors.dimension()))
                        .with(new FusedPQ(graph.maxDegree(), codes.getCompressor()))
                        .build()) {
            writer.write(Map.of(
                    FeatureId.INLINE_VECTORS,
                    node -> new InlineVectors.State(vectors.getVector(node)),
                    FeatureId.FUSED_PQ,
                    node -> new FusedPQ.State(view, codes, node)));
        }
    }

    @Override
    public long open(Vectors base, Path path, float[][] queries) throws IOException {
        this.queries = JVectorEngine.directionsOf(queries);
        if (fused) {
            searcher = new GraphSearcher(OnDiskGraphIndex.load(ReaderSupplierFactory.open(path)));
            var view = (ImmutableGraphIndex.ScoringView) searcher.getView();
            scorers = query -> new DefaultSearchScoreProvider(
                    view.approximateScoreFunctionFor(query, DOT), view.rerankerFor(query, DOT));
            return Files.size(path);
        }
        RandomAccessVectorValues vectors = JVectorEngine.load(base);
        try (var file = ReaderSupplierFactory.open(path);
                var in = file.get()) {
            PQVectors codes = PQVectors.load(in);
            scorers = query -> new DefaultSearchScoreProvider(
                    codes.precomputedScoreFunctionFor(query, DOT), vectors.rerankerFor(query, DOT));
        }
        searcher = new GraphSearcher(JVectorEngine.graphOf(vectors, graphPath));
        return Files.size(path) + Files.size(graphPath) + (long) base.size() * base.dimension() * Float.BYTES;
    }

    @Override
    public boolean restrict(Restriction next) {
        restriction = next;
        return next.way() == Way.WALK || (next.way() == Way.SCAN && !fused);
    }

    @Override
    public long search(int query, int k, int ef, int[] rows) {
        return JVectorEngine.search(
                Objects.requireNonNull(searcher),
                Objects.requireNonNull(scorers).apply(queries.get(query)),
                restriction,
                k,
                ef,
                rows);
    }
}
