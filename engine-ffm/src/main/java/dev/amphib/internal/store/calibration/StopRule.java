package dev.amphib.internal.store.calibration;

/** How one walk moves, when it may stop, and what it is expected to cost. */
public sealed interface StopRule {
    /** The doubt is taken over a beam of at least this many nodes, or one lucky node would end the walk. */
    int LEAST_BEAM = 30;

    /** A margin that loses no answer to speak of, where none was measured. */
    float WIDE_MARGIN = 3;

    Route route();

    /** Nodes up to this many standard errors below the k-th are scored from their vectors too. */
    double margin();

    /** The work to expect, as {@link Calibration#work} counts it. */
    double work();

    /** The same rule on a route that the user has changed. */
    StopRule on(Route route);

    /** The same rule, asking no more of a poor match than of a good one. See {@link Evidence}. */
    default StopRule withoutSurcharge() {
        return this;
    }

    /**
     * Stops once no node is left to expand among the best ef.
     *
     * @param unfamiliarBelow the best score below which the pool says too little about a query, or minus infinity
     * @param cautious whose edges such a query goes on along
     */
    record Pool(Route route, int ef, double margin, double work, float unfamiliarBelow, Route cautious)
            implements StopRule {
        public Pool(Route route, int ef, double margin, double work) {
            this(route, ef, margin, work, Float.NEGATIVE_INFINITY, route);
        }

        @Override
        public Pool on(Route other) {
            boolean hasSameEdges =
                    route.withEdges(other.dominators(), other.euclidean()).equals(route);
            return new Pool(other, ef, margin, work, unfamiliarBelow, hasSameEdges ? cautious : other);
        }
    }

    /**
     * Stops once the walk's {@link Evidence} is good enough.
     *
     * @param earliest the expansions before which the rule is not worth testing
     * @param unaided the threshold for answers that hubs do not lead to
     * @param wholeBeam the same, for as many answers as the beam holds
     */
    record Doubt(
            Route route,
            double margin,
            double work,
            int earliest,
            Threshold threshold,
            Threshold unaided,
            Threshold wholeBeam)
            implements StopRule {
        /** A rule that is never met. */
        public static Doubt endless(Route route) {
            Threshold never = new Threshold(0, 0, 0, Double.NEGATIVE_INFINITY);
            return new Doubt(route, WIDE_MARGIN, Double.POSITIVE_INFINITY, 0, never, never, never);
        }

        @Override
        public Doubt on(Route other) {
            return new Doubt(other, margin, work, earliest, threshold, unaided, wholeBeam);
        }

        @Override
        public Doubt withoutSurcharge() {
            return new Doubt(
                    route,
                    margin,
                    work,
                    earliest,
                    threshold.withoutSurcharge(),
                    unaided.withoutSurcharge(),
                    wholeBeam.withoutSurcharge());
        }

        /**
         * How far the evidence falls short. A walk may stop once this is 0 or less.
         *
         * @param rankShift from 0 to 1, how far a filter has moved the answers from the top of the beam to no better than
         *     the rest of it. The threshold moves as far towards that of the whole beam.
         * @param hubShift from 0 to 1, how far a filter has moved them from the rows that hubs lead to
         */
        public double excess(double logDoubt, double logExpansions, float match, double rankShift, double hubShift) {
            double excess = threshold.excess(logDoubt, logExpansions, match);
            if (hubShift > 0) {
                excess += hubShift * (unaided.excess(logDoubt, logExpansions, match) - excess);
            }
            return rankShift == 0
                    ? excess
                    : Math.max(
                            excess,
                            (1 - rankShift) * excess + rankShift * wholeBeam.excess(logDoubt, logExpansions, match));
        }
    }

    /** The fields of an {@link Evidence}, and the most that it may weigh. */
    record Threshold(double familiar, double strange, double surcharge, double most) {
        /** Whether a match is no better than that of a random direction, on data where that is a sign of trouble. */
        public boolean isStrange(float match) {
            return surcharge > 0 && match <= strange;
        }

        Threshold withoutSurcharge() {
            return new Threshold(familiar, strange, 0, most);
        }

        double excess(double logDoubt, double logExpansions, float match) {
            return Evidence.weigh(logDoubt, logExpansions, match, familiar, strange, surcharge) - most;
        }
    }
}
