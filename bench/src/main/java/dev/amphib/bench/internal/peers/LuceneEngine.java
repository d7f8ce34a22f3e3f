package dev.amphib.bench.internal.peers;

import dev.amphib.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsReader;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.MMapDirectory;
import org.jspecify.annotations.Nullable;

/** Lucene's HNSW on float32, as one mapped segment, searched below the query layer. It builds on one thread. */
final class LuceneEngine implements Engine {
    static final String FIELD = "vector";
    private static final int BUFFER_MB = 2000;

    private float[][] queries = {};
    private @Nullable Restriction restriction;
    private @Nullable LeafReader reader;
    private @Nullable Lucene99HnswVectorsReader hnsw;

    @Override
    public void build(Vectors base, Path path, int threads) throws IOException {
        write(base, path, new Lucene99HnswVectorsFormat(M, EF_CONSTRUCTION));
    }

    static IndexWriterConfig config(KnnVectorsFormat format) {
        return new IndexWriterConfig()
                .setOpenMode(IndexWriterConfig.OpenMode.CREATE)
                .setRAMBufferSizeMB(BUFFER_MB)
                .setUseCompoundFile(false)
                .setCodec(new Lucene104Codec() {
                    @Override
                    public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
                        return format;
                    }
                });
    }

    static void write(Vectors base, Path path, KnnVectorsFormat format) throws IOException {
        // Merges neighbours only, which keeps document numbers equal to rows.
        IndexWriterConfig config = config(format).setMergePolicy(new LogDocMergePolicy());
        try (MMapDirectory directory = new MMapDirectory(path);
                var writer = new org.apache.lucene.index.IndexWriter(directory, config)) {
            for (int row = 0; row < base.size(); row++) {
                writer.addDocument(List.of(
                        new KnnFloatVectorField(FIELD, base.get(row), VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT)));
            }
            writer.forceMerge(1);
        }
    }

    @Override
    public long open(Vectors base, Path path, float[][] queries) throws IOException {
        this.queries = queries;
        this.reader = leafOf(path);
        this.hnsw = (Lucene99HnswVectorsReader) LuceneQuantisedEngine.vectorsOf(path);
        return bytesIn(path);
    }

    static LeafReader leafOf(Path path) throws IOException {
        return DirectoryReader.open(new MMapDirectory(path)).leaves().getFirst().reader();
    }

    static long bytesIn(Path path) throws IOException {
        try (Stream<Path> files = Files.list(path)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    @Override
    public boolean restrict(Restriction next) {
        restriction = next;
        return true;
    }

    @Override
    public long search(int query, int k, int ef, int[] rows) throws IOException {
        LeafReader leaf = Objects.requireNonNull(reader);
        TopDocs top = restriction != null && hnsw != null
                ? restriction
                        .searchLucene(
                                hnsw.getFlatVectorsReader().getRandomVectorScorer(FIELD, queries[query]),
                                hnsw.getGraph(FIELD),
                                ef)
                        .topDocs()
                : leaf.searchNearestVectors(
                        FIELD, queries[query], ef, AcceptDocs.fromLiveDocs(null, leaf.maxDoc()), Integer.MAX_VALUE);
        for (int rank = 0; rank < Math.min(k, top.scoreDocs.length); rank++) {
            rows[rank] = top.scoreDocs[rank].doc;
        }
        return top.totalHits.value();
    }
}
