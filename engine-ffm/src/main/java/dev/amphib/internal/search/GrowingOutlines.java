package dev.amphib.internal.search;

import dev.amphib.internal.format.VectorTable;

/** The outlines of rows that one thread appends. A reader looks only at the rows that have been published to it. */
public final class GrowingOutlines {
    private static final int BLOCK = OutlineFrame.BLOCK;

    private final OutlineFrame frame;
    private final float[][] blocks;
    private final double[] point;
    private final float[] outline = new float[OutlineFrame.COLUMNS];

    public GrowingOutlines(OutlineFrame frame, int capacity) {
        this.frame = frame;
        this.blocks = new float[Math.ceilDiv(capacity, BLOCK)][];
        this.point = frame.newPoint();
    }

    public OutlineFrame frame() {
        return frame;
    }

    /** Takes the rows of a table in order. */
    public void add(VectorTable vectors, int row) {
        if (row % BLOCK == 0) {
            blocks[row / BLOCK] = new float[OutlineFrame.COLUMNS * BLOCK];
        }
        vectors.readPoint(row, point);
        frame.space.centre(point, point);
        boolean isBounded = frame.outline(point, outline);
        for (int column = 0; column < outline.length; column++) {
            // No floor rules out NaN.
            blocks[row / BLOCK][column * BLOCK + row % BLOCK] = isBounded ? outline[column] : Float.NaN;
        }
    }

    /** Lists those of the first rows that may beat a query's floor, and returns how many there are. */
    public int list(OutlineQuery query, int rows, int[] list) {
        int count = 0;
        for (int first = 0; first < rows; first += BLOCK) {
            count = query.list(blocks[first / BLOCK], first, rows - first, list, count);
        }
        return count;
    }
}
