package dev.amphib.internal.search.collect;

import dev.amphib.internal.store.calibration.Calibration;

/**
 * How hard a search is asked to try.
 *
 * @param ef the pool size, or {@link #UNSET} to stop by the recall
 * @param recall the target; 1 asks for a scan
 * @param euclideanSteps m, or {@link #UNSET}
 * @param entries the count of entry points, or {@link #UNSET}
 */
public record Effort(int ef, double recall, int euclideanSteps, int entries) {
    public static final int UNSET = -1;

    public static final Effort EXACT = ofRecall(1);

    public static Effort ofRecall(double recall) {
        return new Effort(UNSET, recall, UNSET, UNSET);
    }

    public static Effort ofPool(int ef) {
        return new Effort(ef, 0, UNSET, UNSET);
    }

    public boolean hasPool() {
        return ef != UNSET;
    }

    /** Whether a scan must find the very best, as no recall is named that a margin of error could meet. */
    public boolean needsExactScan() {
        return hasPool() || !Calibration.isFitted(recall);
    }
}
