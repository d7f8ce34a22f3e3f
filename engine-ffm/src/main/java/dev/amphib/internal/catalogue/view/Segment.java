package dev.amphib.internal.catalogue.view;

import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.store.IndexFile;
import java.nio.file.Path;

/** An index file within a catalogue. */
public final class Segment extends Leaf {

    public final long number;
    public final IndexFile file;

    private Segment(long number, IndexFile file) {
        super(file, null, file::close);
        this.number = number;
        this.file = file;
    }

    /** Opens a segment that its caller holds. */
    public static Segment open(long number, Path path) {
        IndexFile file = IndexFile.open(path);
        try {
            return file.guarded(() -> new Segment(number, file));
        } catch (RuntimeException | Error e) {
            file.close();
            throw e;
        }
    }

    public int rows() {
        return file.header().shape().rows();
    }
}
