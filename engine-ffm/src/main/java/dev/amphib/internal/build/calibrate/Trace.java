package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.store.calibration.StopCurve;
import java.util.ArrayList;
import java.util.List;

/**
 * One query's walk, noted after every hop. Any stop rule, for any k, can then be tried on it without walking again.
 *
 * @param shortfalls for each depth, how many standard errors below the k-th the code put each true answer that it put
 *     there at all
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Trace(List<Hop> hops, float[][] shortfalls) {
    private static final double GROWTH = 1.5;
    private static final float LOG_GROWTH = (float) StrictMath.log(GROWTH);

    /** Late in a walk, the doubt falls as about this power of the work. */
    private static final float DOUBT_POWER = 0.5f;

    /** By then every edge to the beam has been seen, and the doubt can fall no more. */
    private static final int FORESEEN_HOPS = 7;

    /**
     * The walk so far. Each array has an element for each of {@link StopCurve#DEPTHS}.
     *
     * @param scored as {@link dev.amphib.internal.search.walk.BeamSearch#work} counts it
     * @param missing the true answers not yet met
     */
    record Hop(int expansions, int scored, float logExpansions, float[] logDoubts, float[] matches, byte[] missing) {
        private Hop grown() {
            float[] lower = logDoubts.clone();
            for (int depth = 0; depth < lower.length; depth++) {
                lower[depth] -= LOG_GROWTH * DOUBT_POWER;
            }
            return new Hop(
                    (int) (GROWTH * (expansions + 1)),
                    (int) (GROWTH * (scored + 1)),
                    logExpansions + LOG_GROWTH,
                    lower,
                    matches,
                    missing);
        }
    }

    /** The share of the answers that the walk never met, at the depth where that is highest. */
    double finalMiss() {
        double most = 0;
        for (int depth = 0; depth < Tracer.DEPTHS.length; depth++) {
            most = Math.max(most, (double) hops.getLast().missing()[depth] / Tracer.DEPTHS[depth]);
        }
        return most;
    }

    float finalMatch(int depth) {
        return hops.getLast().matches()[depth];
    }

    /**
     * Foresees the rest of a walk that has all its answers, so that a rule which would keep it going is charged for that. A
     * search that has walked for as long as a scan takes, and is still unsure, scans.
     */
    Trace continued(double scanWork, boolean reachedScan) {
        if (finalMiss() > 0 && !reachedScan) {
            return this;
        }
        List<Hop> all = new ArrayList<>(hops);
        while (all.getLast().scored() < scanWork && finalMiss() == 0 && all.size() < hops.size() + FORESEEN_HOPS) {
            all.add(all.getLast().grown());
        }
        Hop last = all.getLast();
        all.add(new Hop(
                last.expansions(),
                (int) Math.min(Integer.MAX_VALUE, 2 * scanWork),
                last.logExpansions(),
                last.logDoubts(),
                last.matches(),
                new byte[last.missing().length]));
        return new Trace(all, shortfalls);
    }
}
