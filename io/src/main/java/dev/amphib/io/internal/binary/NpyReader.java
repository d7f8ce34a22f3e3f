package dev.amphib.io.internal.binary;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.Matrix;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Spool;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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

    private record Header(Tensor tensor, ByteOrder order, Matrix.Layout layout, int bytes) {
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
                start.length + lengthBytes + length);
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
