package dev.amphib.internal.store;

import dev.amphib.AmphibException;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Faults;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.BufferUnderflowException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.function.BiFunction;

/** Finds the sections of a mapped file, and checks their lengths and checksums. */
record Sections(Path path, MemorySegment file, Header header) {
    /** Maps a file for a reader, which takes over the arena unless it throws. */
    static <T> T map(Path path, BiFunction<MemorySegment, Arena, T> reader) {
        Arena arena = Arena.ofShared();
        T opened = null;
        try (FileChannel channel = FileChannel.open(path)) {
            opened = reader.apply(channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena), arena);
            return opened;
        } catch (IOException e) {
            throw AmphibException.of(path, e);
        } catch (IllegalArgumentException | BufferUnderflowException | InternalError e) {
            throw Faults.corrupt(path, "a section is malformed (" + e + ")");
        } finally {
            if (opened == null) {
                arena.close();
            }
        }
    }

    AttributeTable attributes(NodeTable nodes) {
        return AttributeTable.read(
                checked(Section.ATTRIBUTE_NAMES, 0, AttributeTable.MAX_NAME_BYTES),
                get(Section.ATTRIBUTE_VALUES, 0, Long.MAX_VALUE),
                header.shape().rows(),
                nodes);
    }

    boolean has(Section section) {
        return header.extents().stream().anyMatch(extent -> extent.id() == section.id);
    }

    Extent extent(Section section) {
        return header.extents().stream()
                .filter(extent -> extent.id() == section.id)
                .findFirst()
                .orElseThrow(() -> Faults.corrupt(path, "section " + Section.label(section.id) + " is missing"));
    }

    MemorySegment get(Section section, long length) {
        return get(section, length, length);
    }

    MemorySegment get(Section section, long minLength, long maxLength) {
        Extent extent = extent(section);
        if (extent.length() < minLength || extent.length() > maxLength) {
            throw Faults.corrupt(path, "section " + extent.label() + " has the wrong length");
        }
        return content(extent);
    }

    /** For the small sections, which opening reads whole. */
    MemorySegment checked(Section section, long minLength, long maxLength) {
        MemorySegment content = get(section, minLength, maxLength);
        verify(extent(section));
        return content;
    }

    MemorySegment content(Extent extent) {
        return file.asSlice(extent.offset(), extent.length());
    }

    void verify(Extent extent) {
        if (Extent.checksumOf(file.asSlice(extent.offset(), extent.end() - extent.offset())) != extent.checksum()) {
            throw Faults.corrupt(
                    path,
                    "the checksum of section " + extent.label() + " (bytes " + extent.offset() + " to " + extent.end()
                            + ") does not match");
        }
    }
}
