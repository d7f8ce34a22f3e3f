package dev.amphib.internal.search;

/**
 * A search's settings, other than its filter.
 *
 * @param ef the pool size, or {@link #UNSET} to stop by the recall
 * @param recall the target; 1 asks for a scan
 * @param euclideanSteps m, or {@link #UNSET}
 * @param entries the count of entry points, or {@link #UNSET}
 * @param worstScore the floor on a similarity or the ceiling on a distance; NaN for none
 * @param maxScored the cap on the codes and vectors scored
 */
public record Request(int ef, double recall, int euclideanSteps, int entries, float worstScore, long maxScored) {
    public static final int UNSET = -1;

    public static Request of(int ef, double recall) {
        return new Request(ef, recall, UNSET, UNSET, Float.NaN, Long.MAX_VALUE);
    }
}
