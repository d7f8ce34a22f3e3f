package dev.amphib.internal.search;

import dev.amphib.internal.search.walk.TwoHopEdges;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopRule;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How one query searches one segment. Each step either answers it or gives way to the next, and the last always answers. */
public record Plan(List<Step> steps) {
    public sealed interface Step {}

    /** A scan of the nodes that {@link Projections} cannot rule out. It gives way if they are too many. */
    public record ProjectedScan(double margin, int mostSurvivors) implements Step {
        @Override
        public String toString() {
            return "scan of projections";
        }
    }

    /**
     * A walk on the graph. It gives way once the next step would cost less than going on.
     *
     * @param lenient the rule for a segment that holds few competitive rows, if there is one
     * @param isTwoHop whether it walks on the qualifying nodes alone, by {@link TwoHopEdges}
     * @param scores how many nodes it would usually score with no filter
     */
    public record Walk(StopRule rule, StopRule.@Nullable Doubt lenient, boolean isTwoHop, double scores)
            implements Step {
        @Override
        public String toString() {
            Route route = rule.route();
            int degree = route.dominators() + route.euclidean();
            return String.format(
                    Locale.ROOT,
                    "%s%s, R %d, alpha %.2f, m %d, %d entry points%s",
                    isTwoHop ? "two hops at a time, " : "",
                    rule instanceof StopRule.Pool pool ? "ef " + pool.ef() : "by evidence",
                    degree,
                    (double) route.dominators() / degree,
                    route.euclideanSteps(),
                    route.entries(),
                    route.readsHubs() ? " and hubs" : "");
        }
    }

    /**
     * A scan of every qualifying row.
     *
     * @param margin by how many standard errors a code may understate its row
     */
    public record Scan(boolean readsCodes, double margin) implements Step {
        /** The margin that rules out only the rows that certainly lose. */
        static final double CERTAIN = Double.POSITIVE_INFINITY;

        static final Scan OF_VECTORS = new Scan(false, CERTAIN);
        static final Scan OF_CODES = new Scan(true, CERTAIN);

        @Override
        public String toString() {
            return "scan";
        }
    }

    boolean isExactScan() {
        return steps.getFirst() instanceof Scan scan && scan.margin() == Scan.CERTAIN;
    }

    @Override
    public String toString() {
        return steps.stream().map(Step::toString).collect(Collectors.joining("; or else "));
    }
}
