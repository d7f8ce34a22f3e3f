package dev.amphib.io.internal.columnar;

import com.github.luben.zstd.ZstdInputStream;
import dev.amphib.io.internal.source.Element;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Objects;
import org.apache.arrow.flatbuf.BodyCompression;
import org.apache.arrow.flatbuf.CompressionType;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;

/** Hands out the nodes and buffers of one record batch, in the order in which its fields use them. */
final class ArrowBatch implements AutoCloseable {
    /** No codec shrinks data by more, so a larger claim is damage. */
    private static final long MOST_SHRINKING = 1 << 16;

    private static final int CHUNK = 1 << 16;

    private final RecordBatch batch;
    private final MemorySegment body;
    private final Arena arena = Arena.ofConfined();
    private int nodes;
    private int buffers;
    private int views;

    ArrowBatch(RecordBatch batch, MemorySegment body) {
        this.batch = batch;
        this.body = body;
    }

    long rows() {
        return batch.length();
    }

    /** The length of the next array. */
    long nextNode() {
        return batch.nodes(Objects.checkIndex(nodes++, batch.nodesLength())).length();
    }

    /** How many buffers of data the next array of views has. */
    int nextViewCount() {
        return Math.toIntExact(
                batch.variadicBufferCounts(Objects.checkIndex(views++, batch.variadicBufferCountsLength())));
    }

    MemorySegment nextBuffer() throws IOException {
        var place = batch.buffers(Objects.checkIndex(buffers++, batch.buffersLength()));
        MemorySegment stored = body.asSlice(place.offset(), place.length());
        BodyCompression compression = batch.compression();
        if (compression == null || stored.byteSize() == 0) {
            return stored;
        }
        long size = stored.get(Element.LONG, 0);
        MemorySegment packed = stored.asSlice(Long.BYTES);
        if (size == -1 || size == 0) {
            return size == 0 ? MemorySegment.NULL : packed;
        }
        if (size / MOST_SHRINKING > packed.byteSize()) {
            throw new IOException("a buffer claims " + size + " bytes");
        }
        MemorySegment unpacked = arena.allocate(size);
        try (InputStream in = compression.codec() == CompressionType.ZSTD
                ? new ZstdInputStream(streamOf(packed))
                : new FramedLZ4CompressorInputStream(streamOf(packed))) {
            for (long at = 0; at < size; at += CHUNK) {
                int count = (int) Math.min(CHUNK, size - at);
                MemorySegment.copy(in.readNBytes(count), 0, unpacked, ValueLayout.JAVA_BYTE, at, count);
            }
        }
        return unpacked;
    }

    private static InputStream streamOf(MemorySegment bytes) {
        return new InputStream() {
            private long at;

            @Override
            public int read() {
                return at == bytes.byteSize() ? -1 : Byte.toUnsignedInt(bytes.get(ValueLayout.JAVA_BYTE, at++));
            }

            @Override
            public int read(byte[] into, int offset, int length) {
                int count = (int) Math.min(length, bytes.byteSize() - at);
                MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, at, into, offset, count);
                at += count;
                return count == 0 && length > 0 ? -1 : count;
            }
        };
    }

    @Override
    public void close() {
        arena.close();
    }
}
