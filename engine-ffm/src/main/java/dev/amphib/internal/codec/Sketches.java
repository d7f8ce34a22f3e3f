package dev.amphib.internal.codec;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.FLOAT;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.SketchEstimates;
import dev.amphib.internal.codec.kernel.SketchTables;
import dev.amphib.internal.util.paging.Pages;
import java.lang.foreign.MemorySegment;

/**
 * A few bits for each node, which say roughly where it lies from the centre of its cell. They are several times faster to scan than
 * {@link Codes}, and pick the few nodes of a cell whose codes are worth reading. Each cell has whole blocks of {@link SketchTables}.
 *
 * @param book has the basis of the codes, and fields of one bit
 */
public record Sketches(Codebook book, MemorySegment blocks, Pages pages) {
    /** A sketch gives a row's expected score, and so understates the best rows, which are the only ones that matter. */
    private static final float GAIN = 1.5f;

    public static int blocksFor(int rows) {
        return Math.ceilDiv(rows, SketchTables.ROWS);
    }

    public static int blockBytes(Codebook book) {
        return SketchTables.blockBytes(book.rowBytes() - Float.BYTES);
    }

    /** Takes a row of the cell that starts at a block. */
    void write(int firstBlock, int row, int[] words, float scale) {
        long at = ((long) firstBlock + row / SketchTables.ROWS) * blockBytes(book);
        int place = row % SketchTables.ROWS;
        blocks.set(FLOAT, at + (long) place * Float.BYTES, scale);
        at += SketchTables.SCALE_BYTES + SketchTables.lane(place);
        for (int j = 0; j < book.rowBytes() - Float.BYTES; j++, at += SketchTables.ROWS) {
            blocks.set(BYTE, at, (byte) (words[j / Integer.BYTES] >>> (j % Integer.BYTES * Byte.SIZE)));
        }
    }

    /** For one thread. */
    public final class Scanner {
        private final CodeScorer scorer;
        private final int blockBytes = blockBytes(book);
        private final SketchTables tables = new SketchTables(book.rowBytes() - Float.BYTES);
        private final float[] weights = new float[book.rowBytes() * Byte.SIZE];

        public Scanner(CodeScorer scorer) {
            this.scorer = scorer;
        }

        /** Takes over the scorer's target. Each estimate is raised by so many of its standard errors. */
        public void aim(double errors) {
            book.weigh(scorer.coordinates(), weights);
            tables.fill(weights, book.words());
            tables.raise((float) (errors * scorer.deviation(book.noise())), GAIN);
        }

        /** Starts the cache misses of a cell. The result means nothing, but must be kept or the JIT drops the loads. */
        public int touch(int firstBlock, int count) {
            long from = (long) firstBlock * blockBytes;
            int length = blocksFor(count) * blockBytes;
            pages.require(from, length);
            return blocks.get(BYTE, from) + blocks.get(BYTE, from + length / 2);
        }

        /** Appends what each of a cell's first so many nodes may score. */
        public void estimate(int firstBlock, int firstNode, int count, float centre, SketchEstimates into) {
            Kernels.CODES.estimateSketches(
                    tables, blocks, (long) firstBlock * blockBytes, count, centre, firstNode, into);
        }
    }
}
