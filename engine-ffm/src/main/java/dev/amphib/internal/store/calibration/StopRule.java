package dev.amphib.internal.store.calibration;

/**
 * When a search may stop, for one depth and one recall. It is set in place, so that a search allocates nothing.
 *
 * <p>A logistic regression turns what a walk has seen into the odds that an answer is still missing. Its intercept is shifted so that
 * the walk may stop once the sum is 0 or less.
 */
public final class StopRule {
    /** What the regression is told. Scores are in deviations of the query's scores within a cell. Part of the format. */
    public enum Input {
        /** The log of the mean of 1 / sightings over the beam. A walk that has found the answers keeps meeting them. */
        DOUBT(0),
        /** The promise of the best unread cell, less the beam's last score. It tells a walk that another place exists. */
        LEAD(1),
        /** The beam's last score. A query that matches the data poorly has its answers scattered. */
        LEVEL(2),
        /** The log of the nodes expanded. */
        WORK(3);

        public final int place;

        Input(int place) {
            this.place = place;
        }
    }

    /** The rest of a rule. Part of the format. */
    public enum Field {
        INTERCEPT(4),
        /** The level is held between these, as the fit says nothing of others. */
        LOWEST_LEVEL(5),
        HIGHEST_LEVEL(6),
        /** Nodes up to this many standard errors below the k-th are scored from their vectors too. */
        MARGIN(7),
        /** The nodes that a walk is expected to expand. */
        EXPANSIONS(8),
        /** What it is expected to cost, in nodes scored. Infinite if the recall was not seen. */
        WORK(9),
        /** A scan with no walk may stop once its lead is below this. */
        SCAN_LEAD(10),
        /** The share of the cells that it is then expected to have read. */
        SCAN_SHARE(11);

        public final int place;

        Field(int place) {
            this.place = place;
        }
    }

    public static final int INPUTS = Input.values().length;

    /** A rule is stored as the weights of its inputs, and then its fields. */
    public static final int LENGTH = INPUTS + Field.values().length;

    /** The beam holds at least so many nodes, or one lucky node would end the walk. */
    public static final int LEAST_BEAM = 20;

    /** Past the deepest rule that was fitted, work grows about as this power of the depth. */
    private static final double DEPTH_POWER = 0.75;

    private final Calibration calibration;
    private final float[] values = new float[LENGTH];
    private int depth;
    private int pool;
    private double recall;
    private double logEnlargement;
    private double growth;

    public StopRule(Calibration calibration) {
        this.calibration = calibration;
    }

    /** Becomes the rule for finding a share of the best so many nodes. */
    public StopRule set(int depth, double recall) {
        if (depth != this.depth || recall != this.recall) {
            pool = 0;
            this.depth = depth;
            this.recall = recall;
            calibration.interpolate(depth, 1 - recall, values);
            logEnlargement = Math.max(0, Math.log((double) depth / Calibration.DEEPEST));
            growth = Math.exp(DEPTH_POWER * logEnlargement);
        }
        return this;
    }

    /** Becomes the rule for the lowest recall at which a walk expands so many nodes, or else for the highest. */
    public StopRule setByExpansions(int depth, int expansions) {
        if (depth != this.depth || expansions != pool) {
            int miss = 0;
            while (set(depth, 1 - Calibration.MISSES.get(miss)).get(Field.EXPANSIONS) < expansions
                    && miss < Calibration.MISSES.size() - 1) {
                miss++;
            }
            pool = expansions;
        }
        return this;
    }

    public double get(Field field) {
        float value = values[field.place];
        return switch (field) {
            case EXPANSIONS, WORK -> value * growth;
            case SCAN_SHARE -> Math.min(1, value * growth);
            default -> value;
        };
    }

    /** Takes a value for each {@link Input}. */
    public boolean isMet(float[] inputs) {
        return logOdds(values, inputs) - values[Input.WORK.place] * DEPTH_POWER * logEnlargement <= 0;
    }

    public static double logOdds(float[] rule, float[] inputs) {
        double sum = rule[Field.INTERCEPT.place];
        for (int i = 0; i < INPUTS; i++) {
            float input = inputs[i];
            sum += rule[i]
                    * (i == Input.LEVEL.place
                            ? Math.max(rule[Field.LOWEST_LEVEL.place], Math.min(rule[Field.HIGHEST_LEVEL.place], input))
                            : input);
        }
        return sum;
    }
}
