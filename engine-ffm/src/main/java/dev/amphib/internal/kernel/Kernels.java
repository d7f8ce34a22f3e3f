package dev.amphib.internal.kernel;

import java.lang.foreign.MemorySegment;

/**
 * Batch arithmetic over rows of a mapped segment. A row is as long as the query array, which callers pad with zeros to
 * whole cache lines.
 *
 * <p>A row's result depends neither on its place in the batch nor on whether the JIT has run. Reproducible builds and
 * the pool's detection of repeats both rest on that.
 */
public interface Kernels {
    /** Spare elements that every output array needs, as results are stored a whole vector at a time. */
    int SLACK = 16;

    /** Spare elements that an array merged into needs past its capacity. */
    int MERGE_SLACK = SLACK + Long.SIZE;

    Kernels ACTIVE = select();

    private static Kernels select() {
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()) {
            return new SimdKernels();
        }
        System.getLogger("dev.amphib")
                .log(
                        System.Logger.Level.WARNING,
                        "Amphib is running without SIMD, several times slower. Start Java with --add-modules jdk.incubator.vector");
        return new ScalarKernels();
    }

    /** The SIMD width, or 0 for scalar code. */
    int vectorBits();

    /** Inner products with float32 rows, summed in float64. */
    void dots(double[] query, MemorySegment rows, int[] ids, int count, double[] out);

    /** Squared distances to float32 rows, summed in float64. */
    void squaredDistances(double[] query, MemorySegment rows, int[] ids, int count, double[] out);

    /** Puts one weight for each byte of a code into the form that {@link #codeDots} takes. */
    void arrangeWeights(float[] weights, float[] arranged);

    /** Weighted sums of rows of unsigned bytes. */
    void codeDots(float[] arranged, MemorySegment codes, int[] ids, int count, float[] out);

    /**
     * Lists {@code width} slots, from byte {@code start} of each node's row, without those that hold the node itself.
     * May read up to {@link #SLACK} slots past them.
     *
     * @return how many were listed
     */
    int listEdges(MemorySegment edges, long rowBytes, long start, int width, int[] nodes, int count, int[] out);

    /**
     * Merges up to {@link #SLACK} keys into a descending array, skipping any that it already holds but for the lowest
     * bit. New keys are positive and odd. The array must have {@link #SLACK} zeros after its end, and gets them again.
     *
     * @param batch the new keys, in an array of {@link #SLACK} elements
     * @param places working space of {@link #SLACK} elements; the first is left holding the first place that changed
     * @return the new size, at most {@code capacity}
     */
    int merge(long[] keys, int size, int capacity, long[] batch, int count, int[] places);
}
