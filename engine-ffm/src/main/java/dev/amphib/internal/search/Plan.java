package dev.amphib.internal.search;

import dev.amphib.internal.rules.Route;
import dev.amphib.internal.rules.StopRule;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How one search will walk: a stop rule and its route, with whatever the user has set by hand in its place. */
public final class Plan {
    private final StopRule rule;
    private final @Nullable Route chosenEdges;
    private int entries;
    private int euclideanSteps;

    /** Takes the edge counts that the user chose when opening the index, if any. */
    Plan(Route route, @Nullable Route chosenEdges) {
        this.rule = new StopRule(route);
        this.chosenEdges = chosenEdges;
        start(route.entries(), route.euclideanSteps());
    }

    /** A walk on a route that goes on until its caller stops it. */
    public static Plan endless(Route route) {
        Plan plan = new Plan(route, null);
        plan.rule.setEndless(route);
        return plan;
    }

    void start(int entries, int euclideanSteps) {
        this.entries = entries;
        this.euclideanSteps = euclideanSteps;
    }

    public StopRule rule() {
        return rule;
    }

    boolean hasChosenEdges() {
        return chosenEdges != null;
    }

    int dominators() {
        return (chosenEdges == null ? rule.route() : chosenEdges).dominators();
    }

    int euclidean() {
        return (chosenEdges == null ? rule.route() : chosenEdges).euclidean();
    }

    /** Whose edges to follow for a query that the pool says too little about. */
    Route cautiousEdges() {
        return chosenEdges == null ? rule.cautiousRoute() : chosenEdges;
    }

    int entries() {
        return entries;
    }

    int euclideanSteps() {
        return euclideanSteps;
    }

    @Override
    public String toString() {
        int degree = dominators() + euclidean();
        return String.format(
                Locale.ROOT,
                "%s, R %d, alpha %.2f, m %d, %d entry points",
                rule.ef() > 0 ? "ef " + rule.ef() : "by evidence",
                degree,
                (double) dominators() / degree,
                euclideanSteps,
                entries);
    }
}
