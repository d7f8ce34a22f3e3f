package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;

import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.RefCount;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/** Some attributes of a segment, newer than those in its own file. It has that file's frame and shape, and only the attributes' sections. */
public final class ColumnFile implements FramedFile {
    public final long number;
    private final Sections sections;
    private final AttributeTable table;
    private final RefCount refCount;

    private ColumnFile(long number, Path path, MemorySegment file, IndexFile segment, Arena arena) {
        this.number = number;
        this.sections = new Sections(path, file, Header.decode(path, file));
        Shape shape = segment.header().shape();
        if (!sections.header().shape().equals(shape)) {
            throw Faults.corrupt(path, "it does not belong to " + segment.path().getFileName());
        }
        this.table = sections.attributes(segment.graph().nodes());
        this.refCount = new RefCount(arena::close);
    }

    /** Opens a file that its caller holds. */
    public static ColumnFile open(long number, Path path, IndexFile segment) {
        return Sections.map(path, (file, arena) -> new ColumnFile(number, path, file, segment, arena));
    }

    public AttributeTable table() {
        return table;
    }

    public RefCount refCount() {
        return refCount;
    }

    @Override
    public Header header() {
        return sections.header();
    }

    @Override
    public void verifyChecksums() {
        guarded(() -> Header.decode(sections.path(), sections.file()).extents().forEach(sections::verify));
    }

    @Override
    public int readBytes(long offset, byte[] into) {
        int count = (int) Math.min(into.length, sections.file().byteSize() - offset);
        guarded(() -> MemorySegment.copy(sections.file(), BYTE, offset, into, 0, count));
        return count;
    }

    private void guarded(Runnable read) {
        try {
            read.run();
        } catch (InternalError e) {
            throw Faults.corrupt(sections.path(), "it was cut short while open");
        }
    }
}
