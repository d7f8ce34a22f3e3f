package dev.amphib.internal.util.math;

/** A running mean and variance, by Welford's method. */
public final class Moments {
    private long count;
    private double mean;
    private double squares;

    public void add(double value) {
        double gap = value - mean;
        mean += gap / ++count;
        squares += gap * (value - mean);
    }

    /** The standard deviation over the mean. */
    public double variation() {
        return mean == 0 ? 0 : deviation() / mean;
    }

    public double deviation() {
        return Math.sqrt(squares / count);
    }
}
