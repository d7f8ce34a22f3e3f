package dev.amphib.bench.internal.peers;

import dev.amphib.Vectors;
import io.github.jbellis.jvector.graph.GraphIndexBuilder;
import io.github.jbellis.jvector.graph.GraphSearcher;
import io.github.jbellis.jvector.graph.ListRandomAccessVectorValues;
import io.github.jbellis.jvector.graph.RandomAccessVectorValues;
import io.github.jbellis.jvector.graph.similarity.DefaultSearchScoreProvider;
import io.github.jbellis.jvector.util.Bits;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** JVector on float32, updated in place on the heap and on all cores. It makes nothing durable. */
final class UpdatableJVector implements Updatable {
    private final double longest;
    private final List<VectorFloat<?>> stored = new ArrayList<>();
    private final List<Integer> idOfNode = new ArrayList<>();
    private final Map<Integer, Integer> nodeOfId = new HashMap<>();
    private final RandomAccessVectorValues vectors;
    private final GraphIndexBuilder builder;
    private GraphSearcher searcher;

    UpdatableJVector(Vectors all) {
        System.setProperty(
                "jvector.physical_core_count",
                Integer.toString(Runtime.getRuntime().availableProcessors()));
        this.longest = JVectorEngine.longest(all);
        this.vectors = new ListRandomAccessVectorValues(stored, all.dimension());
        this.builder = JVectorEngine.builder(vectors);
        this.searcher = new GraphSearcher(builder.getGraph());
    }

    @Override
    public void put(int[] ids, Vectors given) {
        delete(ids);
        int first = stored.size();
        for (int row = 0; row < ids.length; row++) {
            nodeOfId.put(ids[row], stored.size());
            idOfNode.add(ids[row]);
            stored.add(JVectorEngine.divided(given.get(row), longest));
        }
        IntStream.range(first, stored.size()).parallel().forEach(node -> builder.addGraphNode(node, stored.get(node)));
    }

    @Override
    public void delete(int[] ids) {
        Arrays.stream(ids).mapToObj(nodeOfId::remove).filter(Objects::nonNull).forEach(builder::markNodeDeleted);
    }

    @Override
    public void settle() throws IOException {
        searcher.close();
        builder.cleanup();
        searcher = new GraphSearcher(builder.getGraph());
    }

    @Override
    public int[] search(float[] query, int k, int ef) {
        var scorer = DefaultSearchScoreProvider.exact(
                JVectorEngine.divided(query, JVectorEngine.norm(query)), VectorSimilarityFunction.DOT_PRODUCT, vectors);
        return Arrays.stream(searcher.search(scorer, k, ef, 0, 0, Bits.ALL).getNodes())
                .mapToInt(found -> idOfNode.get(found.node))
                .toArray();
    }

    @Override
    public void close() throws IOException {
        searcher.close();
        builder.close();
    }
}
