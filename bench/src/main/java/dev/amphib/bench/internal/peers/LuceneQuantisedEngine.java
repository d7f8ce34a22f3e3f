package dev.amphib.bench.internal.peers;

import dev.amphib.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.hnsw.FlatVectorsReader;
import org.apache.lucene.codecs.lucene104.Lucene104ScalarQuantizedVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsReader;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopKnnCollector;
import org.apache.lucene.util.hnsw.HnswGraph;
import org.apache.lucene.util.hnsw.HnswGraphSearcher;
import org.apache.lucene.util.hnsw.NeighborQueue;
import org.apache.lucene.util.hnsw.RandomVectorScorer;
import org.apache.lucene.util.quantization.QuantizedByteVectorValues.ScalarEncoding;
import org.jspecify.annotations.Nullable;

/**
 * Lucene's scalar quantisation, with every candidate then re-scored from float32. It walks the graph that was built on
 * float32, which is at least as good as one built on the codes.
 */
final class LuceneQuantisedEngine implements Engine {
    private final ScalarEncoding encoding;
    private final Path graphPath;
    private float[][] queries = {};
    private @Nullable Restriction restriction;
    private @Nullable FlatVectorsReader codes;
    private @Nullable FlatVectorsReader vectors;
    private @Nullable HnswGraph graph;

    LuceneQuantisedEngine(int bits, Path graphPath) {
        this.encoding = ScalarEncoding.fromNumBits(bits);
        this.graphPath = graphPath;
    }

    @Override
    public void build(Vectors base, Path path, int threads) throws IOException {
        LuceneEngine.write(base, path, new Lucene104ScalarQuantizedVectorsFormat(encoding));
    }

    static KnnVectorsReader vectorsOf(Path path) throws IOException {
        var fields =
                (PerFieldKnnVectorsFormat.FieldsReader) ((CodecReader) LuceneEngine.leafOf(path)).getVectorReader();
        return fields.getFieldReader(LuceneEngine.FIELD);
    }

    @Override
    public long open(Vectors base, Path path, float[][] queries) throws IOException {
        var hnsw = (Lucene99HnswVectorsReader) vectorsOf(graphPath);
        this.queries = queries;
        this.codes = (FlatVectorsReader) vectorsOf(path);
        this.vectors = hnsw.getFlatVectorsReader();
        this.graph = hnsw.getGraph(LuceneEngine.FIELD);
        // Both folders hold the vectors.
        return LuceneEngine.bytesIn(path)
                + LuceneEngine.bytesIn(graphPath)
                - (long) base.size() * base.dimension() * Float.BYTES;
    }

    @Override
    public boolean restrict(Restriction next) {
        restriction = next;
        return true;
    }

    @Override
    public long search(int query, int k, int ef, int[] rows) throws IOException {
        RandomVectorScorer scorer =
                Objects.requireNonNull(codes).getRandomVectorScorer(LuceneEngine.FIELD, queries[query]);
        TopKnnCollector collector = restriction == null
                ? new TopKnnCollector(ef, Integer.MAX_VALUE)
                : restriction.searchLucene(scorer, Objects.requireNonNull(graph), ef);
        if (restriction == null) {
            HnswGraphSearcher.search(scorer, collector, graph, null);
        }
        ScoreDoc[] found = collector.topDocs().scoreDocs;
        int[] candidates = new int[found.length];
        Arrays.setAll(candidates, i -> found[i].doc);
        float[] scores = new float[found.length];
        Objects.requireNonNull(vectors)
                .getRandomVectorScorer(LuceneEngine.FIELD, queries[query])
                .bulkScore(candidates, scores, candidates.length);
        NeighborQueue best = new NeighborQueue(k, false);
        for (int i = 0; i < candidates.length; i++) {
            best.insertWithOverflow(candidates[i], scores[i]);
        }
        while (best.size() > 0) {
            rows[best.size() - 1] = best.pop();
        }
        return collector.visitedCount() + candidates.length;
    }
}
