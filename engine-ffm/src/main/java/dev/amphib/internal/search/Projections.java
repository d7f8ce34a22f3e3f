package dev.amphib.internal.search;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.table.Graph;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Each node's projections on some {@link ProjectionAxes}, with a box around each block of them. On the heap. One thread adds
 * the nodes in order, and a reader looks only at those that have been published to it, whose boxes can only widen.
 */
public final class Projections {
    /** Projections are kept column by column, in blocks of so many. */
    static final int BLOCK = 4 * Kernels.SLACK;

    private static final int COLUMNS = ProjectionAxes.COLUMNS;

    /** Past this, a walk costs less than reading every projection. */
    private static final int MOST_ROWS_BESIDE_GRAPH = 1 << 13;

    private static final int MOST_ROWS = 1 << 15;

    /** Making more would slow an opening. */
    private static final int MOST_VALUES = 1 << 23;

    final ProjectionAxes axes;

    /** The nodes of a file's block lie close together, as near points have near numbers. */
    final float[][] blocks;

    /** For each block, the highest value of each column, and then the lowest. */
    final float[] boxes;

    private final double[] point;
    private final float[] columns = new float[COLUMNS];

    public Projections(ProjectionAxes axes, int capacity) {
        this.axes = axes;
        this.blocks = new float[Math.ceilDiv(capacity, BLOCK)][];
        this.boxes = new float[2 * COLUMNS * BitUtil.align(blocks.length, BLOCK)];
        this.point = axes.newPoint();
    }

    /** The most rows that are projected in a file without a graph. */
    public static int mostRows(int dimension) {
        return Math.min(MOST_ROWS, MOST_VALUES / Math.max(1, dimension));
    }

    /** Returns null for a file that is too large. */
    public static @Nullable Projections of(Graph graph, ProjectionAxes axes) {
        int rows = graph.vectors().rows();
        if (rows > mostRows(graph.vectors().dimension()) || (graph.hasEdges() && rows > MOST_ROWS_BESIDE_GRAPH)) {
            return null;
        }
        Projections projections = new Projections(axes, graph.nodes().size());
        IntStream.range(0, graph.nodes().size()).forEach(node -> projections.add(graph, node));
        return projections;
    }

    public void add(Graph graph, int node) {
        int block = node / BLOCK;
        boolean isFirst = node % BLOCK == 0;
        if (isFirst) {
            blocks[block] = new float[COLUMNS * BLOCK];
        }
        graph.readPoint(node, point);
        axes.space.centre(point, point);
        if (!axes.project(point, columns)) {
            // No score rules out NaN.
            Arrays.fill(columns, Float.NaN);
        }
        int stride = boxes.length / (2 * COLUMNS);
        for (int column = 0; column < COLUMNS; column++) {
            float value = columns[column];
            int high = column * stride + block;
            int low = high + COLUMNS * stride;
            blocks[block][column * BLOCK + node % BLOCK] = value;
            boxes[high] = isFirst ? value : Math.max(boxes[high], value);
            boxes[low] = isFirst ? value : Math.min(boxes[low], value);
        }
    }
}
