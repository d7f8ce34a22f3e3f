package dev.amphib.io.internal.binary;

import dev.amphib.AmphibException;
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
import io.jhdf.exceptions.HdfException;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.OrderedDataType;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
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
            } catch (HdfException e) {
                throw explain(source, e);
            }
        });
    }

    /** Tells a valid file that jHDF cannot read from a damaged one. */
    private static RuntimeException explain(Source source, HdfException failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            String message = String.valueOf(cause.getMessage());
            if (cause instanceof UnsupportedHdfException
                    || message.matches("(?i).*(filter is not available|unrecognized message type|unsupported).*")) {
                return unsupported(source, message.replaceAll("\\p{Cntrl}", "?"));
            }
        }
        return failure;
    }

    static AmphibException unsupported(Source source, String feature) {
        return source.fault("uses an HDF5 feature that is not supported: " + feature
                + ". Copy the matrix out, as with np.save(\"v.npy\", h5py.File(FILE)[NAME][:])");
    }

    private Contents read(HdfFile file) throws IOException {
        collect(file, 0);
        List<Tensor> tensors = datasets.stream().map(Hdf5Reader::describe).toList();
        int chosen = Tensor.choose(source, tensors);
        Tensor tensor = tensors.get(chosen);
        Dataset dataset = datasets.get(chosen);
        long bytes = tensor.checkedBytes(source);
        if (dataset.isEmpty()) {
            throw source.fault("has no rows: nothing was written to " + Names.quote(tensor.name()));
        }
        MemorySegment data = switch (dataset) {
            case ContiguousDataset contiguous ->
                source.map().asSlice(contiguous.getDataAddress() + file.getUserBlockSize());
            case ChunkedDataset chunked -> new Hdf5Chunks(source, chunked).assemble(bytes);
            default -> MemorySegment.ofBuffer(((DatasetBase) dataset).getDataBuffer());
        };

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
}
