package dev.amphib.io;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.Ids;
import dev.amphib.Vectors;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes a matrix in the binary forms, from their specifications. */
final class Forms {
    private Forms() {}

    static byte[] values(float[][] matrix, String type) {
        ByteBuffer out = ByteBuffer.allocate(8 * matrix.length * matrix[0].length)
                .order(type.startsWith(">") ? BIG_ENDIAN : LITTLE_ENDIAN);
        for (float[] row : matrix) {
            for (float value : row) {
                switch (type.substring(1)) {
                    case "f2" -> out.putShort(Float.floatToFloat16(value));
                    case "b2" -> out.putShort((short) (Float.floatToRawIntBits(value) >> 16));
                    case "f4" -> out.putFloat(value);
                    case "f8" -> out.putDouble(value);
                    case "i1", "u1" -> out.put((byte) value);
                    case "i2", "u2" -> out.putShort((short) value);
                    case "i4", "u4" -> out.putInt((int) value);
                    default -> out.putLong((long) value);
                }
            }
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    static byte[] join(byte[]... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }

    static byte[] ints(int... values) {
        ByteBuffer out = ByteBuffer.allocate(4 * values.length).order(LITTLE_ENDIAN);
        out.asIntBuffer().put(values);
        return out.array();
    }

    static byte[] npyHeader(int version, String type, boolean fortran, String shape) {
        String text = "{'descr': '" + type + "', 'fortran_order': " + (fortran ? "True" : "False") + ", 'shape': ("
                + shape + "), }\n";
        return join(
                ("\u0093NUMPY" + (char) version + "\0").getBytes(ISO_8859_1),
                Arrays.copyOf(ints(text.length()), version == 1 ? 2 : 4),
                text.getBytes(UTF_8));
    }

    static byte[] npy(float[][] matrix, int version, String type, boolean fortran) {
        float[][] transposed = new float[matrix[0].length][matrix.length];
        for (int row = 0; row < matrix.length; row++) {
            for (int column = 0; column < transposed.length; column++) {
                transposed[column][row] = matrix[row][column];
            }
        }
        return join(
                npyHeader(version, type, fortran, matrix.length + ", " + matrix[0].length),
                values(fortran ? transposed : matrix, type));
    }

    static byte[] npz(float[][] matrix, String... names) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (String name : names) {
                zip.putNextEntry(new ZipEntry(name + ".npy"));
                zip.write(npy(matrix, 1, "<f4", false));
            }
        }
        return bytes.toByteArray();
    }

    static byte[] prefixed(float[][] matrix, String type, IntFunction<byte[]> prefix) {
        return join(IntStream.range(0, matrix.length)
                .mapToObj(row -> join(prefix.apply(row), values(new float[][] {matrix[row]}, type)))
                .toArray(byte[][]::new));
    }

    static byte[] bigAnn(float[][] matrix, String type) {
        return join(ints(matrix.length, matrix[0].length), values(matrix, type));
    }

    static byte[] safetensors(float[][] matrix, String dtype, String type) {
        byte[] data = values(matrix, type);
        String header =
                "{\"__metadata__\":{\"format\":\"pt\"},\"w\":{\"dtype\":\"%s\",\"shape\":[%d,%d],\"data_offsets\":[0,%d]}}"
                        .formatted(dtype, matrix.length, matrix[0].length, data.length);
        return join(ints(header.length(), 0), header.getBytes(UTF_8), data);
    }

    static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (OutputStream zip = new GZIPOutputStream(out)) {
            zip.write(bytes);
        }
        return out.toByteArray();
    }

    static float[][] rowsOf(Vectors vectors) {
        return IntStream.range(0, vectors.size()).mapToObj(vectors::get).toArray(float[][]::new);
    }

    static List<String> listOf(Ids ids) {
        return IntStream.range(0, ids.size()).mapToObj(ids::get).toList();
    }
}
