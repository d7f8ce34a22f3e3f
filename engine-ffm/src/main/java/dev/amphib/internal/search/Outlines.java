package dev.amphib.internal.search;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.format.VectorTable;
import dev.amphib.internal.kernel.Kernels;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/** The {@link OutlineFrame outlines} of a small file's nodes, with a box around each block. On the heap, and immutable. */
public final class Outlines {
    private static final int BLOCK = OutlineFrame.BLOCK;
    private static final int COLUMNS = OutlineFrame.COLUMNS;
    /** Past this, a walk costs less than reading every outline. */
    private static final int MOST_ROWS_BESIDE_GRAPH = 1 << 13;

    private static final int MOST_ROWS = 1 << 15;
    /** Making more would slow an opening. */
    private static final int MOST_VALUES = 1 << 23;

    final OutlineFrame frame;
    private final int nodes;
    /** The nodes of a block lie close together, as near points have near numbers. */
    private final float[][] blocks;
    /** For each block, the highest value of each column, and then the lowest. */
    private final float[] boxes;

    private Outlines(OutlineFrame frame, int nodes) {
        this.frame = frame;
        this.nodes = nodes;
        this.blocks = new float[Math.ceilDiv(nodes, BLOCK)][COLUMNS * BLOCK];
        this.boxes = new float[2 * COLUMNS * BitUtil.align(blocks.length, BLOCK)];
    }

    /** The most rows that are outlined in a file without a graph. */
    public static int mostRows(int dimension) {
        return Math.min(MOST_ROWS, MOST_VALUES / Math.max(1, dimension));
    }

    /** Returns null for a file that is too large, or has a row that cannot be bounded. */
    public static @Nullable Outlines of(Graph graph, OutlineFrame frame) {
        VectorTable vectors = graph.vectors();
        if (vectors.rows() > mostRows(vectors.dimension())
                || (graph.hasEdges() && vectors.rows() > MOST_ROWS_BESIDE_GRAPH)) {
            return null;
        }
        Outlines outlines = new Outlines(frame, graph.nodes().size());
        double[] point = vectors.newPoint();
        float[] outline = new float[COLUMNS];
        for (int node = 0; node < graph.nodes().size(); node++) {
            graph.readPoint(node, point);
            graph.space().centre(point, point);
            if (!frame.outline(point, outline)) {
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

    int blocks() {
        return blocks.length;
    }

    /** Lists the blocks in which a node may reach a bound, by weights for the columns' highest values and then their lowest. */
    int listBlocks(float[] boxWeights, float bound, int[] list) {
        return Kernels.CODES.listWeighty(boxes, boxWeights, blocks.length, bound, 0, list, 0);
    }

    /** Adds a block's nodes that may beat a query's floor to a list, and returns its new end. */
    int listNodes(int block, OutlineQuery query, int[] list, int end) {
        return query.list(blocks[block], block * BLOCK, nodes - block * BLOCK, list, end);
    }
}
