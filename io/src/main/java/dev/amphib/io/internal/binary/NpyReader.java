package dev.amphib.io.internal.binary;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.IdSpool;
import dev.amphib.io.internal.source.Matrix;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Spool;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** NumPy's arrays and archives. The header is matched as text; nothing in a file is ever evaluated. */
public final class NpyReader {
    private static final int MAX_HEADER_BYTES = 1 << 20;
    private static final Pattern TYPE =
            Pattern.compile("['\"]descr['\"]\\s*:\\s*(?:['\"]([<>|=]?)([a-zA-Z?])(\\d{0,4})[^'\"]{0,20}['\"]|\\[)");
    private static final Pattern FORTRAN = Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*(True|False)");
    private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\d\\s,L]{0,1000})\\)");

    private record Header(Tensor tensor, ByteOrder order, Matrix.Layout layout, int bytes, char kind, int width) {
        Matrix toMatrix(Source source, String format, MemorySegment data) {
            return tensor.toMatrix(source, format, data, order, layout);
        }
    }

    private NpyReader() {}

    public static Matrix readArray(Source source) throws IOException {
        try (InputStream in = source.open()) {
            Header header = readHeader(source, in, "");
            long bytes = header.tensor().checkedBytes(source);
            MemorySegment data = source.map().asSlice(header.bytes());
            if (data.byteSize() > bytes) {
                throw source.fault("has " + (data.byteSize() - bytes)
                        + " bytes after its array; save all the vectors as one array");
            }
            return header.toMatrix(source, "npy", data);
        }
    }

    /** An array of numbers or text, in one row or column. */
    public static Ids readIds(Source source) throws IOException {
        try (InputStream in = source.open()) {
            Header header = readHeader(source, in, "");
            List<Long> sizes = header.tensor().shape();
            boolean isText = header.kind() == 'U' || header.kind() == 'S';
            if (!isText && header.tensor().element() == null) {
                throw source.fault("holds " + describe(header.kind())
                        + ", which are no ids. Save them as with np.save(file, ids.astype(str))");
            }
            if (sizes.stream().filter(size -> size != 1).count() > 1) {
                throw source.fault("is a matrix, and not a list of ids");
            }
            IdSpool ids = new IdSpool(source, "row");
            long count = sizes.stream().reduce(1L, (one, other) -> one * other);
            source.checkShape(Math.max(1, count), 1);
            for (long row = 0; row < count; row++) {
                byte[] bytes = in.readNBytes(header.width());
                if (bytes.length < header.width()) {
                    throw source.fault("is cut short at row " + row + " of " + count);
                }
                try {
                    ids.add(spell(header, ByteBuffer.wrap(bytes).order(header.order())), row);
                } catch (CharacterCodingException e) {
                    throw source.fault("row " + row + " has an id that is not Unicode text");
                } catch (ArithmeticException e) {
                    throw source.fault(
                            "row " + row
                                    + " has an id that its floating-point type cannot hold exactly. Save the ids as integers or text");
                }
            }
            return ids.finish();
        }
    }

    private static String spell(Header header, ByteBuffer value) throws CharacterCodingException {
        if (header.kind() == 'U' || header.kind() == 'S') {
            Charset charset = header.kind() == 'S'
                    ? UTF_8
                    : header.order().equals(BIG_ENDIAN) ? StandardCharsets.UTF_32BE : StandardCharsets.UTF_32LE;
            return charset.newDecoder().decode(value).toString().replaceFirst("\0++$", "");
        }
        if (header.kind() == 'f') {
            boolean isDouble = header.width() == Double.BYTES;
            double id = isDouble ? value.getDouble() : header.width() == Float.BYTES ? value.getFloat() : Double.NaN;
            if (id != Math.rint(id) || Math.abs(id) > (isDouble ? 0x1p53 : 0x1p24)) {
                throw new ArithmeticException();
            }
            return Long.toString((long) id);
        }
        byte[] bytes = new byte[header.width()];
        IntStream.range(0, bytes.length)
                .forEach(at -> bytes[at] = value.get(header.order().equals(BIG_ENDIAN) ? at : bytes.length - 1 - at));
        return (header.kind() == 'u' ? new BigInteger(1, bytes) : new BigInteger(bytes)).toString();
    }

    public static Contents readArchive(Source source) throws IOException {
        try (ZipFile zip = new ZipFile(source.seekable().toFile())) {
            List<? extends ZipEntry> entries = zip.stream()
                    .filter(entry -> entry.getName().endsWith(".npy"))
                    .toList();
            if (entries.isEmpty()) {
                throw source.fault(
                        "is a zip archive with no NumPy array in it. Save a PyTorch checkpoint as safetensors, or a spreadsheet as CSV");
            }
            List<Tensor> tensors = new ArrayList<>();
            for (ZipEntry entry : entries) {
                try (InputStream in = zip.getInputStream(entry)) {
                    tensors.add(readHeader(source, in, entry.getName().replaceFirst("\\.npy$", ""))
                            .tensor());
                }
            }
            int chosen = Tensor.choose(source, tensors);
            ZipEntry entry = entries.get(chosen);
            try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                Header header = readHeader(source, in, tensors.get(chosen).name());
                Spool spool = source.spool();
                spool.copy(in, header.tensor().checkedBytes(source));
                Matrix matrix = header.toMatrix(source, "npz", spool.map());
                if (in.getChecksum().getValue() != entry.getCrc()) {
                    throw source.fault(
                            "is damaged: the checksum of " + Names.quote(entry.getName()) + " does not match");
                }
                return new Contents(matrix, null, null, Tensor.includesTruth(tensors));
            }
        }
    }

    private static Header readHeader(Source source, InputStream in, String name) throws IOException {
        byte[] start = in.readNBytes(8);
        if (start.length < 8 || !new String(start, ISO_8859_1).startsWith("\u0093NUMPY")) {
            throw source.fault("is not a NumPy array, or is cut short: it lacks the magic number");
        }
        if (start[6] < 1 || start[6] > 3) {
            throw source.fault("has NumPy header version " + start[6] + "; versions 1 to 3 are known");
        }
        int lengthBytes = start[6] == 1 ? 2 : 4;
        int length = ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(lengthBytes), 4))
                .order(LITTLE_ENDIAN)
                .getInt();
        byte[] bytes = in.readNBytes(Math.clamp(length, 0, MAX_HEADER_BYTES));
        String text = new String(bytes, UTF_8);
        Matcher type = TYPE.matcher(text);
        Matcher fortran = FORTRAN.matcher(text);
        Matcher shape = SHAPE.matcher(text);
        if (bytes.length != length || !type.find() || !fortran.find() || !shape.find()) {
            throw source.fault("has a NumPy header that is cut short or malformed");
        }
        List<Long> sizes = Pattern.compile("\\d+")
                .matcher(shape.group(1))
                .results()
                .map(size -> size.group().length() > 18 ? Long.MAX_VALUE : Long.parseLong(size.group()))
                .toList();
        char kind = type.group(2) == null ? 'V' : type.group(2).charAt(0);
        Element element = kind == 'V' ? null : Element.of(kind, Integer.parseInt("0" + type.group(3)));
        return new Header(
                new Tensor(name, sizes, element, element == null ? describe(kind) : element.toString()),
                ">".equals(type.group(1)) ? BIG_ENDIAN : LITTLE_ENDIAN,
                fortran.group(1).equals("True") ? Matrix.Layout.BY_COLUMN : Matrix.Layout.BY_ROW,
                start.length + lengthBytes + length,
                kind,
                kind == 'V' ? 0 : Integer.parseInt("0" + type.group(3)) * (kind == 'U' ? Integer.BYTES : 1));
    }

    private static String describe(char kind) {
        return switch (kind) {
            case 'O' -> "pickled Python objects (never evaluated)";
            case 'c' -> "complex numbers";
            case 'V' -> "a structured array";
            case 'U', 'S' -> "text";
            case 'b', '?' -> "booleans";
            default -> "an unsupported type of kind '" + kind + "'";
        };
    }
}
