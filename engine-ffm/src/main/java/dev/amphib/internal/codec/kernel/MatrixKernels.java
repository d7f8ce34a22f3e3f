package dev.amphib.internal.codec.kernel;

/** Products of matrices on the heap, in float32. */
public interface MatrixKernels {

    /** The rows that {@link #screen} takes at once. */
    int TILE = 5;

    /** The low bits of a key from {@link #distanceKeys}, which hold its row. */
    int ROW_MASK = (1 << 10) - 1;

    /** Where a coefficient stands in a matrix for {@link #multiply}. */
    int place(int input, int inputs, int output);

    /** A matrix times a vector. Both counts are multiples of {@link Kernels#SLACK}. */
    void multiply(float[] matrix, float[] vector, int inputs, float[] out, int outputs);

    /** Adds a matrix of bytes times a vector to the product's sums. */
    void accumulate(ByteMatrix.Product product);

    /**
     * Sums and differences of a vector's first half with its second, which is first turned by an offset and given signs.
     * Both arrays hold the second half twice, so that turning it needs no wrap.
     */
    void butterfly(float[] in, int half, int offset, float[] signs, float[] out);

    /** How many queries a panel holds, at most 32. */
    int panelWidth();

    /**
     * Multiplies a tile of rows by a panel, which holds its queries' first values, then their second, and so on. For each
     * row it clears the bit of each query whose product, plus the row's bias, is below the query's least score, and sets all
     * other bits.
     */
    void screen(float[] panel, float[] minScores, float[][] rows, float[] biases, int first, int[] passed);

    /**
     * Measures from a tile of rows to a panel of queries, and writes a panel's width of keys for each row. A key sorts as
     * the distance does, and names its row. Takes half the squared norms of both sides.
     */
    void distanceKeys(float[] panel, float[] panelHalves, float[][] rows, float[] halves, int first, int[] keys);

    /** Lists each query's lowest few keys among some rows', lowest first, in the same layout. */
    void lowestKeys(int[] keys, int rows, int few, int[] out);
}
