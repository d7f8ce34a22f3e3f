package dev.amphib.internal.search;

import dev.amphib.internal.codes.DigitCodes;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.kernel.Points;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Each node of a small file, centred, as its projections on a few principal axes and the length of the rest. By the
 * Cauchy-Schwarz inequality those bound its score (Li, Chan, Yiu and Mamoulis, FEXIPRO, 2017), at a small part of the cost of
 * a code. On the heap, and immutable.
 */
public final class Outlines {
    static final int BLOCK = 4 * Kernels.SLACK;
    /** The axes, the rest's length, and minus half the squared norm. */
    static final int COLUMNS = 10;

    private static final int AXES = COLUMNS - 2;
    /** Past this, a walk costs less than reading every outline. */
    private static final int MOST_ROWS = 1 << 14;
    /** Making more would slow an opening. */
    private static final int MOST_VALUES = 1 << 23;
    /** A share of a squared norm that covers all rounding, the axes' included. */
    private static final double SLACK = 2e-5;
    /** Products of longer points could overflow float32. */
    private static final double LONGEST_SQUARED = 1e30;

    private final double[][] axes;
    private final int nodes;
    /** The nodes of a block lie close together, as near points have near numbers. */
    private final float[][] blocks;
    /** For each block, the highest value of each column, and then the lowest. */
    private final float[] boxes;

    private Outlines(float[][] directions, Graph graph) {
        this.nodes = graph.nodes().size();
        this.axes = new double[Math.min(AXES, directions.length)][];
        for (int axis = 0; axis < axes.length; axis++) {
            axes[axis] = graph.vectors().newPoint();
            Points.widen(directions[axis], axes[axis]);
        }
        this.blocks = new float[Math.ceilDiv(nodes, BLOCK)][COLUMNS * BLOCK];

        this.boxes = new float[2 * COLUMNS * BitUtil.align(blocks.length, BLOCK)];
    }

    /** Returns null for a file that is too large, has no axes, or has a row that cannot be bounded. */
    public static @Nullable Outlines of(Graph graph) {
        VectorTable vectors = graph.vectors();
        if (vectors.rows() > Math.min(MOST_ROWS, MOST_VALUES / vectors.dimension())
                || !(graph.codes() instanceof DigitCodes codes)) {
            return null;
        }
        Outlines outlines = new Outlines(codes.book().basis().axes(), graph);
        double[] point = vectors.newPoint();
        float[] outline = new float[COLUMNS];
        for (int node = 0; node < graph.nodes().size(); node++) {
            graph.readPoint(node, point);
            graph.space().centre(point, point);
            if (!outlines.outline(point, outline)) {
                return null;
            }
            outlines.put(node, outline);
        }
        return outlines;
    }

    private void put(int node, float[] outline) {
        int block = node / BLOCK;
        int stride = boxes.length / (2 * COLUMNS);
        boolean isFirst = node % BLOCK == 0;
        for (int column = 0; column < COLUMNS; column++) {
            float value = outline[column];
            int high = column * stride + block;
            int low = high + COLUMNS * stride;
            blocks[block][column * BLOCK + node % BLOCK] = value;
            boxes[high] = isFirst ? value : Math.max(boxes[high], value);
            boxes[low] = isFirst ? value : Math.min(boxes[low], value);
        }
    }

    /** Returns false if the point is too long. */
    boolean outline(double[] point, float[] into) {
        double squared = Points.dot(point, point);
        double rest = squared * (1 + SLACK);
        for (int axis = 0; axis < axes.length; axis++) {
            double projection = Points.dot(point, axes[axis]);
            into[axis] = (float) projection;
            rest -= projection * projection;
        }
        into[AXES] = (float) Math.sqrt(rest);
        into[AXES + 1] = (float) (-squared * (1 - SLACK) / 2);
        return rest >= 0 && squared < LONGEST_SQUARED;
    }

    int blocks() {
        return blocks.length;
    }

    /** Lists the blocks in which a node may reach a bound, by weights for the columns' highest values and then their lowest. */
    int listBlocks(float[] boxWeights, float bound, int[] list) {
        return Kernels.CODES.listWeighty(boxes, boxWeights, blocks.length, bound, 0, list, 0);
    }

    /** Adds a block's nodes that reach a bound to a list, and returns its new end. */
    int listNodes(int block, float[] weights, float bound, int[] list, int end) {
        int first = block * BLOCK;
        return Kernels.CODES.listWeighty(
                blocks[block], weights, Math.min(BLOCK, nodes - first), bound, first, list, end);
    }
}
