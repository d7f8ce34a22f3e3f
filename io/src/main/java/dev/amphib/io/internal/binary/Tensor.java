package dev.amphib.io.internal.binary;

import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.Matrix;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Role;
import dev.amphib.io.internal.source.Source;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A named array in a file, before any of its data is read.
 *
 * @param element null if it does not hold plain numbers
 * @param type what the file calls its type
 */
record Tensor(String name, List<Long> shape, @Nullable Element element, String type) {
    /** The position of the array to read. Others than matrices are candidates only where there is no matrix. */
    static int choose(Source source, List<Tensor> tensors) {
        List<Tensor> matrices = tensors.stream()
                .filter(tensor -> tensor.element != null && tensor.shape.size() == 2)
                .toList();
        String wanted = source.choices().matrix;
        boolean namesAnother = wanted != null && tensors.stream().anyMatch(tensor -> tensor.name.equals(wanted));
        List<Tensor> candidates = namesAnother || (matrices.isEmpty() && tensors.size() == 1) ? tensors : matrices;
        if (candidates.isEmpty()) {
            throw source.fault("holds no matrix of numbers"
                    + (tensors.isEmpty()
                            ? ""
                            : ", only "
                                    + Names.list(tensors.stream()
                                            .map(Tensor::toString)
                                            .toList())));
        }
        return tensors.indexOf(candidates.get(
                Names.chooseMatrix(source, candidates.stream().map(Tensor::name).toList())));
    }

    static boolean includesTruth(List<Tensor> tensors) {
        return tensors.stream().anyMatch(tensor -> tensor.name.equalsIgnoreCase(Role.TRUTH.matrixName));
    }

    /** Refuses an array that is no matrix of numbers, and returns its size. */
    long checkedBytes(Source source) {
        if (element == null) {
            throw source.fault("holds " + type + ", not plain numbers");
        }
        if (shape.size() == 1 && source.choices().role == Role.VECTORS) {
            throw source.fault("holds a one-dimensional array of " + shape.getFirst()
                    + " values, not a matrix; that can only be a query");
        }
        if (shape.isEmpty() || shape.size() > 2) {
            throw source.fault(
                    "holds " + (shape.isEmpty() ? "a scalar" : "an array of " + shape.size() + " dimensions, " + shape)
                            + ", not a matrix with a vector in each row");
        }
        source.checkShape(rows(source), columns(source));
        return rows(source) * columns(source) * element.bytes;
    }

    Matrix toMatrix(Source source, String format, MemorySegment data, ByteOrder order, Matrix.Layout layout) {
        checkedBytes(source);
        source.note(format + (name.isEmpty() ? "" : " " + Names.quote(name)) + ", " + element);
        return new Matrix(source, data, rows(source), columns(source), Objects.requireNonNull(element), order, layout);
    }

    private long rows(Source source) {
        return shape.size() == 1 && source.choices().role == Role.QUERIES ? 1 : shape.getFirst();
    }

    private long columns(Source source) {
        return shape.size() == 1 && source.choices().role == Role.TRUTH ? 1 : shape.getLast();
    }

    @Override
    public String toString() {
        return name + " " + shape + " of " + type;
    }
}
