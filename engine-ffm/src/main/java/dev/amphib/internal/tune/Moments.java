package dev.amphib.internal.tune;

/** A running mean and variance, by Welford's method. */
final class Moments {
    private long count;
    private double mean;
    private double squares;

    void add(double value) {
        double gap = value - mean;
        mean += gap / ++count;
        squares += gap * (value - mean);
    }

    /** The standard deviation over the mean. */
    double variation() {
        return mean == 0 ? 0 : Math.sqrt(squares / count) / mean;
    }
}
