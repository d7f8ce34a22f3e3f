package dev.amphib.internal.rules;

import org.jspecify.annotations.Nullable;

/** When one search may stop: see {@link Evidence}. It is set in place, so that planning allocates nothing. */
public final class StopRule {
    /** The doubt is taken over at least this many nodes, or one lucky node would end the walk. */
    public static final int LEAST_WITNESSES = 30;

    /** A margin that loses no answer to speak of, where none was measured. */
    public static final float WIDE_MARGIN = 3;

    private Route route;
    private int ef;
    private float unfamiliarBelow;
    private Route cautiousRoute;

    private double threshold;
    private double familiar;
    private double strange;
    private double surcharge;
    private int earliest;
    private double margin;
    private double work;
    private @Nullable StopRule deeper;

    public StopRule(Route route) {
        this.route = route;
        this.cautiousRoute = route;
    }

    /** Stops once no node is left to expand among the best ef. */
    public void setPool(Route route, int ef, double margin, double work) {
        set(route, 0, 0, margin, work);
        this.ef = ef;
    }

    /** Distrusts the pool for a query whose best score is below a floor: it walks on, along another route's edges. */
    void distrustBelow(float floor, Route cautious) {
        unfamiliarBelow = floor;
        cautiousRoute = cautious;
    }

    /** Never stops. */
    public void setEndless(Route route) {
        set(route, Double.NEGATIVE_INFINITY, 0, WIDE_MARGIN, Double.POSITIVE_INFINITY);
    }

    void set(Route route, double threshold, int earliest, double margin, double work) {
        this.route = route;
        this.ef = 0;
        this.unfamiliarBelow = Float.NEGATIVE_INFINITY;

        this.threshold = threshold;
        this.earliest = earliest;
        this.margin = margin;
        this.work = work;
    }

    void setEvidence(double familiar, double strange, double surcharge) {
        this.familiar = familiar;
        this.strange = strange;
        this.surcharge = surcharge;
    }

    /** The rule for as many answers as there are witnesses, on the same route. */
    StopRule deeper() {
        if (deeper == null) {
            deeper = new StopRule(route);
        }
        return deeper;
    }

    /**
     * How far the evidence falls short. A walk may stop once this is 0 or less.
     *
     * @param sinking from 0 to 1, how far a filter has moved the answers from the best of the witnesses to no better
     *     than the rest. The rule moves as far towards that for a k which takes in all the witnesses.
     */
    public double excess(double logDoubt, double logExpansions, float match, double sinking) {
        double excess = excess(logDoubt, logExpansions, match);
        return sinking == 0
                ? excess
                : Math.max(excess, (1 - sinking) * excess + sinking * deeper().excess(logDoubt, logExpansions, match));
    }

    private double excess(double logDoubt, double logExpansions, float match) {
        return Evidence.weigh(logDoubt, logExpansions, match, familiar, strange, surcharge) - threshold;
    }

    /** Whether the rule looks at the doubt, or else at a pool. */
    public boolean weighsDoubt() {
        return ef == 0;
    }

    /** The best score below which the pool says too little about a query, or minus infinity. */
    public float unfamiliarBelow() {
        return unfamiliarBelow;
    }

    public Route cautiousRoute() {
        return cautiousRoute;
    }

    public Route route() {
        return route;
    }

    /** The pool that must be exhausted first, or 0. */
    public int ef() {
        return ef;
    }

    /** The expansions before which the rule is not worth testing. */
    public int earliest() {
        return earliest;
    }

    /** Nodes up to this many standard errors below the k-th are scored from their vectors too. */
    public double margin() {
        return margin;
    }

    /** The work to expect, as {@link Calibration#work} counts it. */
    public double work() {
        return work;
    }
}
