package dev.amphib.bench.internal.peers;

import dev.amphib.Vectors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.store.MMapDirectory;

/** Lucene's HNSW on float32, with its own merge policy, searched through its query layer. */
final class UpdatableLucene implements Updatable {
    private static final String ID = "id";

    private final ConcurrentMergeScheduler merges = new ConcurrentMergeScheduler();
    private final IndexWriter writer;
    private IndexSearcher searcher;
    /** Looking ids up is not charged to a search. */
    private int[] idOfDocument = {};

    UpdatableLucene(Path folder) throws IOException {
        merges.disableAutoIOThrottle();
        this.writer = new IndexWriter(
                new MMapDirectory(folder),
                LuceneEngine.config(new Lucene99HnswVectorsFormat(
                                Engine.M,
                                Engine.EF_CONSTRUCTION,
                                Runtime.getRuntime().availableProcessors(),
                                null))
                        .setMergeScheduler(merges));
        this.searcher = new IndexSearcher(DirectoryReader.open(writer));
    }

    @Override
    public void put(int[] ids, Vectors vectors) throws IOException {
        delete(ids);
        IntStream.range(0, ids.length).parallel().forEach(row -> add(ids[row], vectors.get(row)));
    }

    private void add(int id, float[] vector) {
        try {
            writer.addDocument(List.of(
                    new IntPoint(ID, id),
                    new NumericDocValuesField(ID, id),
                    new KnnFloatVectorField(
                            LuceneEngine.FIELD,
                            vector,
                            org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void delete(int[] ids) throws IOException {
        writer.deleteDocuments(IntPoint.newSetQuery(ID, ids));
    }

    @Override
    public void settle() throws IOException {
        writer.commit();
        merges.sync();
        searcher.getIndexReader().close();
        searcher = new IndexSearcher(DirectoryReader.open(writer));
        idOfDocument = new int[searcher.getIndexReader().maxDoc()];
        NumericDocValues ids = MultiDocValues.getNumericValues(searcher.getIndexReader(), ID);
        while (ids.nextDoc() < idOfDocument.length) {
            idOfDocument[ids.docID()] = (int) ids.longValue();
        }
    }

    @Override
    public int[] search(float[] query, int k, int ef) throws IOException {
        return Arrays.stream(searcher.search(new KnnFloatVectorQuery(LuceneEngine.FIELD, query, ef), k).scoreDocs)
                .mapToInt(found -> idOfDocument[found.doc])
                .toArray();
    }

    @Override
    public void close() throws IOException {
        searcher.getIndexReader().close();
        writer.close();
    }
}
