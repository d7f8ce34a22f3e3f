package dev.amphib.bench.internal.peers;

import io.github.jbellis.jvector.graph.similarity.SearchScoreProvider;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.search.TopKnnCollector;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.hnsw.HnswGraph;
import org.apache.lucene.util.hnsw.HnswGraphSearcher;
import org.apache.lucene.util.hnsw.NeighborQueue;
import org.apache.lucene.util.hnsw.RandomVectorScorer;

/** A filter as the Java peers take it, made once and at no charge to them. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Restriction(int[] rows, FixedBitSet bits, Way way) {
    private static final int BATCH = 64;

    static Restriction of(int[] rows, int size, Way way) {
        FixedBitSet bits = new FixedBitSet(size);
        Arrays.stream(rows).forEach(bits::set);
        return new Restriction(rows, bits, way);
    }

    TopKnnCollector searchLucene(RandomVectorScorer scorer, HnswGraph graph, int ef) throws IOException {
        TopKnnCollector collector =
                new TopKnnCollector(ef, Integer.MAX_VALUE, new KnnSearchStrategy.Hnsw(way == Way.STEP ? 100 : 0));
        if (way != Way.SCAN) {
            HnswGraphSearcher.search(scorer, collector, graph, bits, rows.length);
            return collector;
        }
        int[] batch = new int[BATCH];
        float[] scores = new float[BATCH];
        for (int from = 0; from < rows.length; from += BATCH) {
            int count = Math.min(BATCH, rows.length - from);
            System.arraycopy(rows, from, batch, 0, count);
            if (scorer.bulkScore(batch, scores, count) > collector.minCompetitiveSimilarity()) {
                for (int i = 0; i < count; i++) {
                    collector.collect(batch[i], scores[i]);
                }
            }
        }
        return collector;
    }

    /** Keeps the best ef by JVector's first scorer, and the best k of those by its second if it has one. */
    void scanJVector(SearchScoreProvider scorers, int k, int ef, int[] into) {
        NeighborQueue best = new NeighborQueue(ef, false);
        var first = scorers.scoreFunction();
        var second = scorers.reranker();
        for (int row : rows) {
            best.insertWithOverflow(row, first.similarityTo(row));
        }
        NeighborQueue last = new NeighborQueue(k, false);
        while (best.size() > 0) {
            float score = second == null ? best.topScore() : second.similarityTo(best.topNode());
            last.insertWithOverflow(best.pop(), score);
        }
        while (last.size() > 0) {
            into[last.size() - 1] = last.pop();
        }
    }
}
