package dev.amphib.io.internal.source;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A mapped matrix of any element type and layout, read as float32. */
public final class Matrix {
    /** How values are laid out. */
    public enum Layout {
        BY_ROW,
        BY_COLUMN,
        /** Each row follows an int32 that repeats the dimension. */
        PREFIXED_ROWS
    }

    private final Source source;
    private final MemorySegment data;
    private final int rows;
    private final int columns;
    private final Element element;
    private final boolean bigEndian;
    private final int prefixBytes;
    private final long rowStride;
    private final long columnStride;

    /** Refuses a shape that the data is too short for. */
    public Matrix(
            Source source,
            MemorySegment data,
            long rows,
            long columns,
            Element element,
            ByteOrder order,
            Layout layout) {
        source.checkShape(rows, columns);
        this.source = source;
        this.data = data;
        this.rows = (int) rows;
        this.columns = (int) columns;
        this.element = element;
        this.bigEndian = order.equals(BIG_ENDIAN);
        this.prefixBytes = layout == Layout.PREFIXED_ROWS ? Integer.BYTES : 0;
        long rowBytes = prefixBytes + columns * element.bytes;
        this.rowStride = layout == Layout.BY_COLUMN ? element.bytes : rowBytes;
        this.columnStride = layout == Layout.BY_COLUMN ? rows * element.bytes : element.bytes;
        if (data.byteSize() < rows * rowBytes) {
            throw source.fault("is cut short at row " + data.byteSize() / rowBytes + ": " + rows + " rows of " + columns
                    + " " + element + " need " + rows * rowBytes + " bytes, and it holds " + data.byteSize());
        }
    }

    public static Matrix byRow(Source source, MemorySegment data, long rows, long columns, Element element) {
        return new Matrix(source, data, rows, columns, element, LITTLE_ENDIAN, Layout.BY_ROW);
    }

    /** Why a value cannot be stored, or null if it can. */
    static @Nullable String problemWith(double value) {
        if (Float.isFinite((float) value)) {
            return null;
        }
        return Double.isFinite(value)
                ? value + " is too large for float32"
                : "the value is " + value + "; every value must be finite";
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    public void read(int row, float[] into) {
        try {
            long start = startOf(row);
            for (int column = 0; column < columns; column++) {
                double value = element.read(data, start + column * columnStride, bigEndian);
                into[column] = (float) value;
                if (!Float.isFinite(into[column])) {
                    throw source.fault("row " + row + ", column " + column + ": " + problemWith(value));
                }
            }
        } catch (IllegalStateException | InternalError e) {
            throw source.explain(e);
        }
    }

    public int[] integers(int row) {
        try {
            long start = startOf(row);
            int[] values = new int[columns];
            for (int column = 0; column < columns; column++) {
                double value = element.read(data, start + column * columnStride, bigEndian);
                values[column] = (int) value;
                if (values[column] != value) {
                    throw source.fault("row " + row + ", column " + column + ": " + value + " is not a row number");
                }
            }
            return values;
        } catch (IllegalStateException | InternalError e) {
            throw source.explain(e);
        }
    }

    private long startOf(int row) {
        long start = Objects.checkIndex(row, rows) * rowStride;
        if (prefixBytes > 0 && data.get(Element.INT, start) != columns) {
            throw source.fault(
                    "row " + row + " has " + data.get(Element.INT, start) + " values, but row 0 has " + columns);
        }
        return start + prefixBytes;
    }
}
