package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;

import dev.amphib.internal.util.Faults;
import java.lang.foreign.MemorySegment;
import java.util.zip.CRC32C;
import org.agrona.BitUtil;

/**
 * Where a section lies in the file.
 *
 * @param required whether a reader that does not know the section must refuse the file
 * @param checksum CRC32C of the section and of the padding that fills its last page
 */
public record Extent(int id, boolean required, long offset, long length, int checksum) {
    public String label() {
        return Section.label(id);
    }

    long end() {
        return offset + BitUtil.align(length, (long) Header.PAGE);
    }

    /** Sums through a heap buffer: the CRC intrinsic would crash the JVM on a mapping whose file has shrunk. */
    static int checksumOf(MemorySegment padded) {
        CRC32C crc = new CRC32C();
        byte[] buffer = new byte[(int) Math.min(1 << 16, padded.byteSize())];
        for (long at = 0; at < padded.byteSize(); at += buffer.length) {
            Faults.checkInterrupt();
            int count = (int) Math.min(buffer.length, padded.byteSize() - at);
            MemorySegment.copy(padded, BYTE, at, buffer, 0, count);
            crc.update(buffer, 0, count);
        }
        return (int) crc.getValue();
    }
}
