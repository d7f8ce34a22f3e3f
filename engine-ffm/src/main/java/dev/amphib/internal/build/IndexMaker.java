package dev.amphib.internal.build;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Progress;
import dev.amphib.Storage;
import dev.amphib.Vectors;
import dev.amphib.internal.build.calibrate.Calibrator;
import dev.amphib.internal.build.graph.GraphBuild;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.build.reuse.Ancestor;
import dev.amphib.internal.store.Header;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.store.StoredVectors;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Workers;
import java.nio.file.Path;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes whole index files: a graph, then its calibration, then the rename that puts the file in place. */
public record IndexMaker(
        int threads,
        Consumer<Progress> listener,
        BooleanSupplier cancelled,
        @Nullable Vectors sample) {
    public void build(
            Settings settings, Vectors vectors, @Nullable Ids ids, @Nullable Attributes attributes, Path target) {
        merge(settings, null, vectors, ids, attributes, target);
    }

    /** A build that may start from what an index with the same edge counts knows of its rows. */
    public void merge(
            Settings settings,
            @Nullable Ancestor ancestor,
            Vectors vectors,
            @Nullable Ids ids,
            @Nullable Attributes attributes,
            Path target) {
        Limits.checkShape(vectors);
        checkSample(vectors.dimension());
        write(
                target,
                null,
                (writer, workers) -> new GraphBuild(settings, ancestor, writer, workers).run(vectors, ids, attributes));
    }

    /** Builds again from what a file holds, and closes it. */
    public void rebuild(IndexFile file, @Nullable Storage storage, Path target) {
        Shape shape = file.header().shape();
        checkSample(shape.dimension());
        Settings settings = new Settings(
                shape.metric(),
                storage,
                shape.euclideanSlots() > 0 ? Math.max(2, shape.euclideanSlots()) : 0,
                shape.dominatorSlots(),
                Math.clamp(shape.buildPool(), 2, Settings.MAX_POOL));
        write(target, file, (writer, workers) -> {
            verify(file, workers);
            return new GraphBuild(settings, null, writer, workers)
                    .run(
                            new StoredVectors(file),
                            file.ids() == null ? null : Ids.of(shape.rows(), file::id),
                            Attributes.of(shape.rows(), file.attributeTypes(), row -> file.attributesOf(row, null)));
        });
    }

    /** Copies a file with a new calibration, and closes it. One of an older format has no cells to calibrate on, and is built again. */
    public void recalibrate(IndexFile file, Path target) {
        if (file.header().version() < Header.VERSION) {
            rebuild(file, file.header().shape().storage(), target);
            return;
        }
        checkSample(file.header().shape().dimension());
        write(
                target,
                file,
                (writer, workers) -> file.guarded(() -> {
                    verify(file, workers);
                    workers.stage("copying", 1);
                    writer.requireSpace(file.header().fileLength());
                    writer.copyGraphOf(file);
                    return new GraphBuild.Result(file.graph(), file.header().shape());
                }));
    }

    /** Fresh checksums must not vouch for old damage. */
    private static void verify(IndexFile file, Workers workers) {
        workers.stage("verifying", 1);
        file.verifyChecksums();
    }

    public void checkSample(int dimension) {
        if (sample != null) {
            Limits.checkShape(sample);
            Limits.checkQueries(sample, dimension);
            float[] query = new float[dimension];
            for (int row = 0; row < sample.size(); row++) {
                Limits.readFinite(sample, row, query);
            }
        }
    }

    /** Closes the file that is read, as Windows cannot rename over a mapping. */
    private void write(
            Path target, @Nullable IndexFile read, BiFunction<IndexWriter, Workers, GraphBuild.Result> graph) {
        try (IndexWriter writer = new IndexWriter(target);
                Workers workers = new Workers(threads, listener, cancelled)) {
            GraphBuild.Result result = graph.apply(writer, workers);
            Calibration calibration =
                    result.graph().hasEdges() ? Calibrator.run(result.graph(), sample, workers) : Calibration.NONE;
            workers.stage("saving", 1);
            if (read != null) {
                read.close();
            }
            writer.commit(result.shape(), calibration);
            workers.endStage();
        } catch (InternalError e) {
            throw new AmphibException(
                    AmphibException.Reason.IO,
                    target + ": a mapped file became unreadable: the disk is full, or an input was cut short",
                    e);
        }
    }
}
