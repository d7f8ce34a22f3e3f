package dev.amphib.internal.search;

/**
 * A search's settings, other than its filter.
 *
 * @param ef the pool size, or {@link #UNSET} to take it from the recall
 * @param recall the target; 1 asks for a scan
 * @param euclideanSteps m, or {@link #UNSET}
 * @param entries the count of entry points, or {@link #UNSET}
 * @param worstScore the floor on a similarity or the ceiling on a distance; NaN for none
 */
public record Request(int ef, double recall, int euclideanSteps, int entries, float worstScore) {
    public static final int UNSET = -1;
}
