package dev.amphib.datasets;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.AmphibException;
import dev.amphib.Vectors;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Writes matrices in the Big-ANN layout: two int32, the rows and the columns, then the values. A file appears whole. */
public final class Fbin {
    private static final int BLOCK_VALUES = 1 << 18;

    private Fbin() {}

    /** Writes float32 vectors, reading them on all cores. */
    public static void write(Vectors vectors, Path file) {
        write(
                file,
                vectors.size(),
                vectors.dimension(),
                (row, out) -> out.asFloatBuffer().put(vectors.get(row)));
    }

    /** Writes rows of int32, such as ground truth. */
    public static void write(int[][] rows, Path file) {
        write(file, rows.length, rows[0].length, (row, out) -> out.asIntBuffer().put(rows[row]));
    }

    private static void write(Path file, int rows, int columns, BiConsumer<Integer, ByteBuffer> encoder) {
        Path staged = file.resolveSibling(file.getFileName() + ".partial");
        int rowBytes = columns * Float.BYTES;
        int blockRows = Math.max(1, BLOCK_VALUES / columns);
        byte[] block = new byte[blockRows * rowBytes];
        try {
            try (OutputStream out = Files.newOutputStream(staged)) {
                out.write(ByteBuffer.allocate(2 * Integer.BYTES)
                        .order(LITTLE_ENDIAN)
                        .putInt(rows)
                        .putInt(columns)
                        .array());
                for (int done = 0, count; done < rows; done += count) {
                    int first = done;
                    count = Math.min(blockRows, rows - done);
                    IntStream.range(0, count)
                            .parallel()
                            .forEach(i -> encoder.accept(
                                    first + i,
                                    ByteBuffer.wrap(block, i * rowBytes, rowBytes)
                                            .order(LITTLE_ENDIAN)));
                    out.write(block, 0, count * rowBytes);
                }
                out.flush();
                Files.move(staged, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(staged);
            }
        } catch (IOException e) {
            throw AmphibException.of(file, e);
        }
    }
}
