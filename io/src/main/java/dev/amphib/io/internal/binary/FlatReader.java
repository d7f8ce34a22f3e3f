package dev.amphib.io.internal.binary;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.io.Format;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.Matrix;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The TEXMEX and Big-ANN files, which have no magic number: only their sizes identify them. */
public final class FlatReader {
    private static final int BIG_ANN_HEADER = 2 * Integer.BYTES;
    private static final int WORDS_PROBED = 256;

    private FlatReader() {}

    /** The format that the sizes fit, or null. The name only breaks ties. */
    public static @Nullable Format recognise(Source source, @Nullable Format named) throws IOException {
        MemorySegment file = source.map();
        if (file.byteSize() < BIG_ANN_HEADER) {
            return null;
        }
        List<Format> fitting = new ArrayList<>();
        long first = file.get(Element.INT, 0);
        long values = first * file.get(Element.INT, Integer.BYTES);
        long body = file.byteSize() - BIG_ANN_HEADER;
        if (first > 0 && values > 0 && values <= body) {
            if (body == values) {
                fitting.addAll(List.of(Format.U8BIN, Format.I8BIN));
            } else if (body == 4 * values || (body == 8 * values && holdsIntegers(file, BIG_ANN_HEADER, values))) {
                fitting.add(holdsIntegers(file, BIG_ANN_HEADER, values) ? Format.IBIN : Format.FBIN);
            }
        }
        if (hasRowsOf(file, first, 4)) {
            fitting.add(holdsIntegers(file, Integer.BYTES, first) ? Format.IVECS : Format.FVECS);
        }
        if (hasRowsOf(file, first, 1)) {
            fitting.add(Format.BVECS);
        }
        // Integers are told from floats only by how they look, so a name that says which is believed.
        if (named != null && (fitting.contains(named) || fitting.contains(twinOf(named)))) {
            return named;
        }
        if (fitting.contains(Format.U8BIN)) {
            source.note("bytes taken as unsigned; --format i8bin reads them as signed");
        }
        return fitting.isEmpty() ? null : fitting.getFirst();
    }

    private static Format twinOf(Format format) {
        return switch (format) {
            case FVECS -> Format.IVECS;
            case IVECS -> Format.FVECS;
            case FBIN -> Format.IBIN;
            case IBIN -> Format.FBIN;
            default -> format;
        };
    }

    private static boolean hasRowsOf(MemorySegment file, long dimension, int elementBytes) {
        long rowBytes = Integer.BYTES + dimension * elementBytes;
        return dimension > 0
                && file.byteSize() % rowBytes == 0
                && file.get(Element.INT, file.byteSize() - rowBytes) == dimension
                && file.get(Element.INT, rowBytes % file.byteSize()) == dimension;
    }

    /** Read as floats, row numbers below 2^28 would all be under 1e-28. */
    private static boolean holdsIntegers(MemorySegment file, long start, long count) {
        int[] words = file.asSlice(start, Math.min(count, WORDS_PROBED) * Integer.BYTES)
                .toArray(Element.INT);
        return Arrays.stream(words).allMatch(word -> Math.abs((long) word) < 1 << 28)
                && Arrays.stream(words).anyMatch(word -> word != 0);
    }

    public static Matrix readTexmex(Source source, Format format) throws IOException {
        MemorySegment file = mapWithHeader(source, format, Integer.BYTES);
        int dimension = file.get(Element.INT, 0);
        source.checkShape(1, dimension);
        Element element = elementOf(format);
        long rowBytes = Integer.BYTES + (long) dimension * element.bytes;
        if (file.byteSize() % rowBytes != 0) {
            for (long row = 1; row * rowBytes + Integer.BYTES <= file.byteSize(); row++) {
                if (file.get(Element.INT, row * rowBytes) != dimension) {
                    throw source.fault("row " + row + " has " + file.get(Element.INT, row * rowBytes)
                            + " values, but row 0 has " + dimension);
                }
            }
        }
        return new Matrix(
                source,
                file,
                Math.ceilDiv(file.byteSize(), rowBytes),
                dimension,
                element,
                LITTLE_ENDIAN,
                Matrix.Layout.PREFIXED_ROWS);
    }

    public static Matrix readBigAnn(Source source, Format format) throws IOException {
        MemorySegment file = mapWithHeader(source, format, BIG_ANN_HEADER);
        MemorySegment body = file.asSlice(BIG_ANN_HEADER);
        Element element = elementOf(format);
        Matrix matrix = Matrix.byRow(
                source,
                body,
                Integer.toUnsignedLong(file.get(Element.INT, 0)),
                file.get(Element.INT, Integer.BYTES),
                element);
        long bytes = (long) matrix.rows() * matrix.columns() * element.bytes;
        boolean distancesFollow = format == Format.IBIN && body.byteSize() == 2 * bytes;
        if (body.byteSize() > bytes && !distancesFollow) {
            throw source.fault("has " + (body.byteSize() - bytes) + " bytes more than its header's " + matrix.rows()
                    + " rows of " + matrix.columns() + " " + element);
        }
        return matrix;
    }

    private static MemorySegment mapWithHeader(Source source, Format format, int headerBytes) throws IOException {
        MemorySegment file = source.map();
        if (file.byteSize() < headerBytes) {
            throw source.fault("is cut short: it has only " + file.byteSize() + " bytes");
        }
        source.note(format.name().toLowerCase(Locale.ROOT) + ", " + elementOf(format));
        return file;
    }

    private static Element elementOf(Format format) {
        return switch (format) {
            case BVECS, U8BIN -> Element.UINT8;
            case I8BIN -> Element.INT8;
            case IVECS, IBIN -> Element.INT32;
            default -> Element.FLOAT32;
        };
    }
}
