package dev.amphib.internal.codec.kernel;

import dev.amphib.internal.util.JitFlags;
import dev.amphib.internal.util.math.Points;

/**
 * The kernels that this JVM runs. A row's result depends neither on its place in a batch nor on whether the JIT has run:
 * reproducible builds rest on that.
 */
public final class Kernels {
    /** Spare elements that every output array needs, as results are stored a whole vector at a time. */
    public static final int SLACK = Points.WIDEST_VECTOR;

    /** The SIMD width, or 0 for scalar code. */
    public static final int VECTOR_BITS = chooseWidth();

    public static final RowKernels ROWS = VECTOR_BITS > 0 ? new SimdRowKernels() : new ScalarRowKernels();
    public static final CodeKernels CODES = VECTOR_BITS > 0 ? new SimdCodeKernels() : new ScalarCodeKernels();
    public static final MatrixKernels MATRICES = VECTOR_BITS > 0 ? new SimdMatrixKernels() : new ScalarMatrixKernels();
    public static final WalkKernels WALKS = VECTOR_BITS > 0 ? new SimdWalkKernels() : new ScalarWalkKernels();

    private Kernels() {}

    private static int chooseWidth() {
        ModuleLayer modules = ModuleLayer.boot();
        String obstacle = modules.findModule("jdk.incubator.vector").isEmpty()
                ? "Start Java with --add-modules jdk.incubator.vector"
                : modules.findModule("jdk.management").isPresent() ? JitFlags.obstacle() : null;
        if (obstacle == null) {
            return SimdShape.bits();
        }
        System.getLogger("dev.amphib")
                .log(System.Logger.Level.WARNING, "Amphib is running without SIMD, several times slower. " + obstacle);
        return 0;
    }
}
