package dev.amphib.internal.store.calibration;

/**
 * The log odds that one walk still misses an answer. A regression has seen long walks only on hard queries, and so may grow less sure
 * the longer that an easy one goes on. So the odds are made to halve, at least, each time that the work doubles.
 */
public final class Odds {

    private float least = Float.POSITIVE_INFINITY;

    public void reset() {
        least = Float.POSITIVE_INFINITY;
    }

    /** Takes what the regression makes of a hop's inputs. */
    public float after(float estimate, float[] inputs) {
        float fall = inputs[StopRule.Input.WORK.place];
        least = Math.min(least, estimate + fall);
        return least - fall;
    }
}
