package dev.amphib.io.internal.binary;

import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.Matrix;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.OrderedDataType;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** HDF5, through jHDF. A contiguous data set is mapped in place; a chunked one is decoded a chunk at a time. */
public final class Hdf5Reader {
    private static final int MAX_DEPTH = 16;
    private static final int MAX_NODES = 100_000;

    private final Source source;
    private final List<Dataset> datasets = new ArrayList<>();
    private int nodesSeen;

    private Hdf5Reader(Source source) {
        this.source = source;
    }

    public static Contents read(Source source) throws IOException {
        Path path = source.seekable();
        return source.throughLibrary("HDF5", () -> {
            try (HdfFile file = new HdfFile(path)) {
                return new Hdf5Reader(source).read(file);
            }
        });
    }

    private Contents read(HdfFile file) throws IOException {
        collect(file, 0);
        List<Tensor> tensors = datasets.stream().map(Hdf5Reader::describe).toList();
        int chosen = Tensor.choose(source, tensors);
        Tensor tensor = tensors.get(chosen);
        Dataset dataset = datasets.get(chosen);
        long bytes = tensor.checkedBytes(source);
        MemorySegment data = switch (dataset) {
            case ContiguousDataset contiguous ->
                source.map().asSlice(contiguous.getDataAddress() + file.getUserBlockSize());
            case ChunkedDataset chunked -> assemble(chunked, bytes);
            default -> MemorySegment.ofBuffer(((DatasetBase) dataset).getDataBuffer());
        };
        if (dataset.isEmpty()) {
            throw source.fault("has no rows: nothing was written to " + Names.quote(tensor.name()));
        }
        ByteOrder order = ((OrderedDataType) dataset.getDataType()).getByteOrder();
        Attribute distance = file.getAttribute("distance");
        return new Contents(
                tensor.toMatrix(source, "HDF5", data, order, Matrix.Layout.BY_ROW),
                null,
                distance != null && distance.getData() instanceof String metric ? metric : null,
                Tensor.includesTruth(tensors));
    }

    /** Links are not followed: they may lead to other files, or round in a circle. */
    private void collect(Group group, int depth) {
        for (Node node : group) {
            if (node.isLink() || ++nodesSeen > MAX_NODES) {
                continue;
            }
            if (node instanceof Dataset dataset) {
                datasets.add(dataset);
            } else if (node instanceof Group child && depth < MAX_DEPTH) {
                collect(child, depth + 1);
            }
        }
    }

    private static Tensor describe(Dataset dataset) {
        DataType type = dataset.getDataType();
        Element element = switch (type) {
            case FloatingPoint floating
            when floating.getSize() == 2 && floating.getExponentSize() == 8 -> Element.BFLOAT16;
            case FloatingPoint _ -> Element.of('f', type.getSize());
            case FixedPoint fixed -> Element.of(fixed.isSigned() ? 'i' : 'u', type.getSize());
            default -> null;
        };
        return new Tensor(
                dataset.getPath().substring(1),
                Arrays.stream(dataset.getDimensionsAsLong()).boxed().toList(),
                element,
                element == null ? "text or records" : element.toString());
    }

    /** Checks that the last chunk exists before making room, so that a false shape cannot fill the disk. */
    private MemorySegment assemble(ChunkedDataset dataset, long bytes) throws IOException {
        int[] shape = dataset.getDimensions();
        int[] chunk = dataset.getChunkDimensions();
        int size = dataset.getDataType().getSize();
        int columns = shape.length == 2 ? shape[1] : 1;
        int chunkColumns = shape.length == 2 ? chunk[1] : 1;
        int lastRow = (shape[0] - 1) / chunk[0] * chunk[0];
        dataset.getRawChunkBuffer(Arrays.copyOf(new int[] {lastRow, 0}, shape.length));
        MemorySegment data = source.spool().zeros(bytes).map();
        for (int row = 0; row <= lastRow; row += chunk[0]) {
            for (int column = 0; column < columns; column += chunkColumns) {
                byte[] decoded = dataset.getDecompressedChunk(Arrays.copyOf(new int[] {row, column}, shape.length));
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
}
