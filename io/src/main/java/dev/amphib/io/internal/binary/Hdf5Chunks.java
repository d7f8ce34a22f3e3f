package dev.amphib.io.internal.binary;

import dev.amphib.io.internal.source.Source;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.chunked.ChunkedDatasetV4;
import io.jhdf.exceptions.HdfException;
import io.jhdf.filter.PipelineFilterWithData;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** Decodes a chunked HDF5 data set, a chunk at a time, and names the layouts that jHDF would get wrong. */
final class Hdf5Chunks {
    private static final int LZF = 32_000;

    private final Source source;
    private final ChunkedDataset dataset;
    private final int[] shape;
    private final int[] chunk;
    private final int size;
    private final int columns;
    private final int chunkColumns;

    Hdf5Chunks(Source source, ChunkedDataset dataset) {
        this.source = source;
        this.dataset = dataset;
        this.shape = dataset.getDimensions();
        this.chunk = dataset.getChunkDimensions();
        this.size = dataset.getDataType().getSize();
        this.columns = shape.length == 2 ? shape[1] : 1;
        this.chunkColumns = shape.length == 2 ? chunk[1] : 1;
    }

    /** Checks that the last chunk exists before making room, so that a false shape cannot fill the disk. */
    MemorySegment assemble(long bytes) throws IOException {
        if (isIndexedForMoreColumns()) {
            throw Hdf5Reader.unsupported(source, "room for more columns, in the layout of libver=\"latest\"");
        }
        int lastRow = (shape[0] - 1) / chunk[0] * chunk[0];
        decode(lastRow, 0);
        MemorySegment data = source.spool().zeros(bytes).map();
        for (int row = 0; row <= lastRow; row += chunk[0]) {
            for (int column = 0; column < columns; column += chunkColumns) {
                byte[] decoded = decode(row, column);
                for (int i = 0; i < Math.min(chunk[0], shape[0] - row); i++) {
                    MemorySegment.copy(
                            decoded,
                            i * chunkColumns * size,
                            data,
                            ValueLayout.JAVA_BYTE,
                            (((long) row + i) * columns + column) * size,
                            Math.min(chunkColumns, columns - column) * size);
                }
            }
        }
        return data;
    }

    /** Such an index numbers its chunks by the greatest shape, and jHDF by the present one. */
    private boolean isIndexedForMoreColumns() {
        long[] most = dataset.getMaxSize();
        if (!(dataset instanceof ChunkedDatasetV4) || shape.length < 2 || (most[0] < 0 && most[1] < 0)) {
            return false;
        }
        return most[1] < 0
                ? columns > chunkColumns && most[0] > chunk[0]
                : shape[0] > chunk[0] && Math.ceilDiv(most[1], chunkColumns) != Math.ceilDiv(columns, chunkColumns);
    }

    private byte[] decode(int row, int column) {
        int[] offset = Arrays.copyOf(new int[] {row, column}, shape.length);
        ByteBuffer raw;
        try {
            raw = dataset.getRawChunkBuffer(offset);
        } catch (HdfException e) {
            if (!String.valueOf(e.getMessage()).matches("No chunk .*|.* at address -1")) {
                throw e;
            }
            throw Hdf5Reader.unsupported(
                    source, "a chunk that was never written, at row " + row + " and column " + column);
        }
        List<PipelineFilterWithData> filters = dataset.getFilters();
        if (filters.stream().noneMatch(filter -> filter.getId() == LZF)
                || raw.remaining() < (long) chunk[0] * chunkColumns * size) {
            return dataset.getDecompressedChunk(offset);
        }
        // LZF leaves a chunk as it is if it cannot shrink it, which jHDF overlooks.
        if (filters.size() > 1) {
            throw Hdf5Reader.unsupported(source, "a chunk that LZF skipped among other filters");
        }
        byte[] plain = new byte[raw.remaining()];
        raw.get(plain);
        return plain;
    }
}
