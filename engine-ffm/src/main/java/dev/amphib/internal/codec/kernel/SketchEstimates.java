package dev.amphib.internal.codec.kernel;

/** The estimates of the nodes of several cells, one after another. Each array has room for a whole block past its end. */
public final class SketchEstimates {

    public final float[] scores;
    public final int[] nodes;
    public int size;

    public SketchEstimates(int most) {
        this.scores = new float[most + SketchTables.ROWS];
        this.nodes = new int[scores.length];
    }
}
