package dev.amphib.internal.codec;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.FLOAT;
import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.codec.kernel.BitFieldWeights;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.util.paging.Pages;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;

/**
 * A short stand-in for each node, and then for the centre of each cell, in two sections.
 *
 * <pre>
 * codes, a row of whole cache lines for each node:  fields, as the {@link Codebook} deals them | float32 scale
 * factors, for each node:  float32 half the squared norm of the decoded point
 *                          bfloat16 each, rounded up: its distance from the true one in the fine coordinates, and in the rest
 * </pre>
 */
public final class Codes {
    private static final int FACTOR_BYTES = Float.BYTES + 2 * Short.BYTES;

    private final Codebook book;
    private final MemorySegment codes;
    private final MemorySegment factors;
    private final long rowBytes;

    private final Pages codePages;
    private final Pages factorPages;

    public Codes(Codebook book, MemorySegment codes, MemorySegment factors) {
        this(book, codes, factors, Paging.NONE);
    }

    public Codes(Codebook book, MemorySegment codes, MemorySegment factors, Paging paging) {
        this.codePages = paging.pagesOf(codes);
        this.factorPages = paging.pagesOf(factors);
        this.book = book;
        this.codes = codes;
        this.factors = factors;
        this.rowBytes = book.rowBytes();
    }

    public static long bytes(int nodes, int rowBytes) {
        return (long) nodes * rowBytes;
    }

    public static long factorBytes(int nodes) {
        return (long) nodes * FACTOR_BYTES;
    }

    public Codebook book() {
        return book;
    }
    /** The same codes, for targets that are given by their coordinates. The basis must have no tail. */
    public Codes byCoordinates() {
        Basis own = Basis.identity(book.basis().axes().length);
        return new Codes(
                new Codebook(own, book.fieldBits(), book.rowBytes(), book.fields(), book.steps(), book.noises(), 0),
                codes,
                factors);
    }

    public int rowBytes() {
        return book.rowBytes();
    }

    public CodeScorer newScorer(Space space) {
        return new CodeScorer(space, this);
    }

    void write(int node, int[] words, float scale, float halfSquaredNorm, float fineError, float coarseError) {
        MemorySegment.copy(words, 0, codes, INT, node * rowBytes, words.length);
        codes.set(FLOAT, (node + 1L) * rowBytes - Float.BYTES, scale);
        factors.set(FLOAT, (long) node * FACTOR_BYTES, halfSquaredNorm);
        factors.set(INT, (long) node * FACTOR_BYTES + Float.BYTES, roundUp(coarseError) << 16 | roundUp(fineError));
    }

    private static int roundUp(float length) {
        return (Float.floatToRawIntBits(length) + 0xFFFF) >>> 16;
    }

    float scale(int node) {
        return codes.get(FLOAT, (node + 1L) * rowBytes - Float.BYTES);
    }

    float halfSquaredNorm(int node) {
        return factors.get(FLOAT, (long) node * FACTOR_BYTES);
    }

    float fineError(int node) {
        return Float.intBitsToFloat(factors.get(INT, (long) node * FACTOR_BYTES + Float.BYTES) << 16);
    }

    float coarseError(int node) {
        return Float.intBitsToFloat(factors.get(INT, (long) node * FACTOR_BYTES + Float.BYTES) & 0xFFFF_0000);
    }

    /** Reads the nodes' scales and a byte of each other line. The result means nothing, but keeps those loads alive. */
    int fetch(int[] nodes, int count, float[] scales) {
        codePages.require(nodes, count, (int) rowBytes);
        // Constant lengths shorten the loops, and so let more of their misses overlap.
        int sum = 0;
        if (rowBytes == BitUtil.CACHE_LINE_LENGTH) {
            for (int i = 0; i < count; i++) {
                scales[i] = codes.get(
                        FLOAT, (long) nodes[i] * BitUtil.CACHE_LINE_LENGTH + (BitUtil.CACHE_LINE_LENGTH - Float.BYTES));
            }
            return sum;
        }
        if (rowBytes == 2 * BitUtil.CACHE_LINE_LENGTH) {
            for (int i = 0; i < count; i++) {
                long start = (long) nodes[i] * (2 * BitUtil.CACHE_LINE_LENGTH);
                sum += codes.get(BYTE, start);
                scales[i] = codes.get(FLOAT, start + (2 * BitUtil.CACHE_LINE_LENGTH - Float.BYTES));
            }
            return sum;
        }
        long middle = rowBytes / 2 - 1;
        for (int i = 0; i < count; i++) {
            long start = nodes[i] * rowBytes;
            sum += codes.get(BYTE, start) + codes.get(BYTE, start + middle);
            scales[i] = scale(nodes[i]);
        }
        return sum;
    }

    void requireFactors(int[] nodes, int count) {
        factorPages.require(nodes, count, FACTOR_BYTES);
    }

    void weightedSums(BitFieldWeights weights, int[] nodes, int count, float[] out) {
        Kernels.CODES.bitFieldDots(weights, codes, nodes, count, out);
    }
}
