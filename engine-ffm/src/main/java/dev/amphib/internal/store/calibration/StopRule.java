package dev.amphib.internal.store.calibration;

/**
 * When a search may stop, for one depth and one recall. It is set in place, so that a search allocates nothing.
 *
 * <p>A logistic regression on what a walk has seen, and on the products of those inputs, gives the odds that an answer is still missing. Its intercept is shifted so that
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
        /** The best score, less the beam's last. */
        PEAK(3),
        /** The log of the nodes expanded. */
        EXPANSIONS(4),
        /** The log of the work so far. */
        WORK(5);

        public final int place;

        Input(int place) {
            this.place = place;
        }
    }

    /** The rest of a rule. Part of the format. */
    public enum Field {
        INTERCEPT(0),
        /** Nodes up to this many standard errors below the k-th are scored from their vectors too. */
        MARGIN(1),
        /** The nodes that a walk is expected to expand. */
        EXPANSIONS(2),
        /** What it is expected to cost, in nodes scored. Infinite if the recall was not seen. */
        WORK(3),
        /** A scan with no walk may stop once its lead is below this. */
        SCAN_LEAD(4),
        /** The share of the cells that it is then expected to have read. */
        SCAN_SHARE(5);

        public final int place;

        Field(int place) {
            this.place = place;
        }
    }

    public static final int INPUTS = Input.values().length;

    /** Each input, and then its products with itself and those before it. */
    public static final int TERMS = INPUTS + INPUTS * (INPUTS + 1) / 2;

    /** A rule is stored as its fields, the middle and the half width of each input's range, and the weights of its terms. */
    private static final int RANGES = Field.values().length;

    public static final int WEIGHTS = RANGES + 2 * INPUTS;
    public static final int LENGTH = WEIGHTS + TERMS;

    /** The beam holds at least so many nodes, or one lucky node would end the walk. */
    public static final int LEAST_BEAM = 20;

    /** Past the deepest rule that was fitted, work grows about as this power of the depth. */
    private static final double DEPTH_POWER = 0.75;

    /** Before its first hop a walk has only the cells' word, and they promise least where items have been taken away. */
    private static final double HIGHEST_WITHOUT_HOP = 0.9;

    private final Calibration calibration;
    private final float[] values = new float[LENGTH];
    private final float[] shrunk = new float[INPUTS];
    private final float[] terms = new float[TERMS];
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

    /** Takes a value for each {@link Input}, and the odds of the walk at this depth. */
    public boolean isMet(float[] inputs, Odds odds) {
        System.arraycopy(inputs, 0, shrunk, 0, INPUTS);
        shrunk[Input.EXPANSIONS.place] -= (float) (DEPTH_POWER * logEnlargement);
        shrunk[Input.WORK.place] -= (float) (DEPTH_POWER * logEnlargement);
        return odds.after(logOdds(values, shrunk, terms), inputs) <= 0
                && (recall <= HIGHEST_WITHOUT_HOP || inputs[Input.EXPANSIONS.place] > 0);
    }

    /** An input is held within its range, as the fit says nothing of other values. */
    public static void setRange(float[] rule, Input input, float lowest, float highest) {
        rule[RANGES + 2 * input.place] = lowest / 2 + highest / 2;
        rule[RANGES + 2 * input.place + 1] = Math.max(Float.MIN_NORMAL, highest / 2 - lowest / 2);
    }

    /** Lists the terms of some inputs, each of which is first scaled to run from -1 to 1 over its range. */
    public static void expand(float[] rule, float[] inputs, float[] terms) {
        for (int i = 0, term = INPUTS; i < INPUTS; i++) {
            float scaled = (inputs[i] - rule[RANGES + 2 * i]) / rule[RANGES + 2 * i + 1];
            terms[i] = scaled > 1 ? 1 : scaled > -1 ? scaled : -1;
            for (int j = 0; j <= i; j++) {
                terms[term++] = terms[i] * terms[j];
            }
        }
    }

    /** Takes room for the terms. */
    public static float logOdds(float[] rule, float[] inputs, float[] terms) {
        expand(rule, inputs, terms);
        float sum = rule[Field.INTERCEPT.place];
        for (int term = 0; term < TERMS; term++) {
            sum += rule[WEIGHTS + term] * terms[term];
        }
        return sum;
    }
}
