package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.util.Faults;
import java.lang.foreign.MemorySegment;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** An int for each page between the header and this section: its CRC32C. Only a repair reads them, to tell where damage lies. */
record PageChecksums(MemorySegment section) {
    private static final int PAGE = Header.PAGE;

    /** The length of the section, given where it starts. */
    static long bytes(long offset) {
        return (offset / PAGE - 1) * Integer.BYTES;
    }

    /** Notes the pages of a section, and returns the checksum of the whole. */
    int fill(long offset, MemorySegment padded) {
        CRC32C whole = new CRC32C();
        byte[] page = new byte[PAGE];
        for (long at = 0; at < padded.byteSize(); at += PAGE) {
            Faults.checkInterrupt();
            MemorySegment.copy(padded, BYTE, at, page, 0, PAGE);
            whole.update(page);
            section.set(INT, bytes(offset + at), checksumOf(page));
        }
        return (int) whole.getValue();
    }

    /** Null if the page at an offset has none. */
    @Nullable
    Integer of(long offset) {
        return bytes(offset) + Integer.BYTES <= section.byteSize() ? section.get(INT, bytes(offset)) : null;
    }

    static int checksumOf(byte[] page) {
        CRC32C crc = new CRC32C();
        crc.update(page);
        return (int) crc.getValue();
    }
}
