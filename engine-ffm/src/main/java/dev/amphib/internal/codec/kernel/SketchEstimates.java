package dev.amphib.internal.codec.kernel;

/** The estimates of the nodes of several cells, one after another. Each array has room for a whole block past its end. */
public final class SketchEstimates {
    final int[] sums;
    public final float[] scores;
    public final int[] nodes;
    public int size;

    public SketchEstimates(int most) {
        this.sums = new int[most + SketchTables.ROWS];
        this.scores = new float[sums.length];
        this.nodes = new int[sums.length];
    }
}
