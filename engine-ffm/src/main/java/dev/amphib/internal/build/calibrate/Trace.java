package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.store.calibration.StopRule;
import java.util.List;

/**
 * One query's walk for one depth, noted after every hop. Any stop rule can then be tried on it without walking again.
 *
 * @param shortfalls how many standard errors below the k-th the code put each true answer that the walk met
 * @param leads the lead that a scan would have had just before it read the cell of each true answer
 * @param otherLeads the same for a sample of all cells
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Trace(List<Hop> hops, float[] shortfalls, float[] leads, float[] otherLeads) {
    /**
     * The walk so far.
     *
     * @param inputs those of the {@link StopRule}
     * @param missing the true answers not yet met
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Hop(float[] inputs, int expansions, float work, int missing) {}
}
