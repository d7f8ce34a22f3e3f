package dev.amphib.internal.catalogue.view;

import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.search.ProjectionAxes;
import dev.amphib.internal.search.Projections;
import dev.amphib.internal.store.IndexFile;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An index file within a catalogue. */
public final class Segment extends Leaf {

    public final long number;
    public final IndexFile file;
    final @Nullable ProjectionAxes axes;

    private Segment(long number, IndexFile file, @Nullable ProjectionAxes axes) {
        // Projected now, so that no search has to wait for it.
        super(file, axes == null ? null : Projections.of(file.graph(), axes), null, file::close);
        this.number = number;
        this.file = file;
        this.axes = axes;
    }

    /** Opens a segment that its caller holds. */
    public static Segment open(long number, Path path) {
        IndexFile file = IndexFile.open(path);
        try {
            return file.guarded(() -> new Segment(number, file, ProjectionAxes.of(file.graph())));
        } catch (RuntimeException | Error e) {
            file.close();
            throw e;
        }
    }

    public int rows() {
        return file.header().shape().rows();
    }
}
