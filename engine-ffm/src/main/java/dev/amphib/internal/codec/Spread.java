package dev.amphib.internal.codec;

/**
 * The variance of some vectors in each direction of a {@link Basis}.
 *
 * @param head that along each axis of the head, with its padding
 * @param outside that in any direction outside the head
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Spread(float[] head, float outside) {
    /** The variance of their inner products with a query, given its coordinates and its squared length. */
    public double along(float[] coordinates, float squaredLength) {
        float even = 0, odd = 0;
        for (int j = 0; j < head.length; j += 2) {
            even += coordinates[j] * coordinates[j] * (head[j] - outside);
            odd += coordinates[j + 1] * coordinates[j + 1] * (head[j + 1] - outside);
        }
        return Math.max(0, even + odd + squaredLength * outside);
    }
}
