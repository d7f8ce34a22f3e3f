package dev.amphib.internal.codec;

import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.codec.kernel.BlockWeights;
import dev.amphib.internal.codec.kernel.Kernels;
import java.lang.foreign.MemorySegment;

/** Copies of {@link BitFieldCodes} in the layout of {@link BlockWeights}, which is the fastest to scan. A row of zeros scores 0. */
public record CodeBlocks(Codebook book, MemorySegment segment) {
    public static final int ROWS = BlockWeights.ROWS;

    public static int blockBytes(Codebook book) {
        return ROWS * book.rowBytes();
    }

    /** Copies a node's code to a row. */
    public void put(int row, BitFieldCodes source, int node) {
        long first = (long) (row / ROWS) * ROWS * book.words() + row % ROWS;
        for (int word = 0; word < book.words(); word++) {
            segment.setAtIndex(INT, first + (long) word * ROWS, source.word(node, word));
        }
    }

    /** Ranks rows by inner product, a little less precisely than the scorer whose target it shares. For one thread. */
    public final class Scanner {
        private final BlockWeights weights;

        /** Takes a scorer of codes in the same book. */
        public Scanner(Scorer scorer) {
            this.weights = new BlockWeights(((BitFieldScorer) scorer).weights());
        }

        /** Takes over the scorer's present target. */
        public void aim() {
            weights.update();
        }

        /** Gives a key to each row of a run of the listed blocks, at its place among the rows of them all. */
        public void rank(int[] blocks, int from, int to, int[] keys) {
            Kernels.CODES.blockKeys(weights, segment, blocks, from, to, keys);
        }
    }
}
