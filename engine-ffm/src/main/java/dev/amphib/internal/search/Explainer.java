package dev.amphib.internal.search;

import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.filter.RowSet;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.calibration.Effort;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says in plain words how one query searches one segment, a step at a time. */
final class Explainer {
    /** Up to so many rows are tested one by one, to count those that pass. */
    private static final int MOST_COUNTED = 1 << 20;

    private final StringBuilder text;
    private final Collector collector;
    private final CostModel costs;
    private long scored;

    /** Starts with the segment, and why its plan was chosen over another with a walk. */
    Explainer(StringBuilder text, Leaf leaf, Collector collector, Plan plan, Plan.Walk walk) {
        this.text = text;
        this.collector = collector;
        this.costs = new CostModel(leaf.store().graph());
        RowFilter filter = collector.filter();
        say(
                "%s has %,d rows, of which %s.",
                leaf.store() instanceof IndexFile ? leaf.store().path().getFileName() : "The write buffer",
                filter.rows(),
                passing(filter));
        if (collector.hasMinScore()) {
            say(
                    "  Earlier segments or interests have given %,d rows, which its own must beat.",
                    collector.query().k());
        }
        say("  %s.", reason(leaf, plan, walk));
    }

    private static String passing(RowFilter filter) {
        RowSet allowed = filter.allowed();
        long count;
        if (filter.rows() <= MOST_COUNTED || (allowed != null && allowed.size() <= MOST_COUNTED)) {
            count = (allowed == null ? IntStream.range(0, filter.rows()) : allowed.stream())
                    .filter(row -> filter.accepts(row) && filter.passesDeferred(row))
                    .count();
        } else if (filter.acceptsAll()) {
            count = filter.rows();
        } else {
            return String.format(
                    Locale.ROOT, "about %,.0f are live and pass the filter", filter.share() * filter.rows());
        }
        return count == filter.rows()
                ? "all qualify"
                : String.format(Locale.ROOT, "%,d are live and pass the filter", count);
    }

    private String reason(Leaf leaf, Plan plan, Plan.Walk walk) {
        Effort effort = collector.request().effort();
        double scan = costs.work(plan.steps().getLast(), collector);
        boolean walks = plan.steps().contains(walk);
        if (collector.query().allTie()) {
            return "The query is zero, so all rows tie and the first ones are the answer";
        }
        if (leaf.isScanned()) {
            return "It has no graph, so it is scanned";
        }
        if (walks && collector.filter().share() * collector.filter().rows() > collector.allowance()) {
            return "A scan would not fit within the cap on work, so it is walked";
        }
        if (effort.recall() == 1) {
            return "An exact search was asked for, so it is scanned";
        }
        if (Double.isInfinite(walk.scores())) {
            return "Its graph was not seen to reach the recall, so it is scanned";
        }
        if (effort.hasPool() && collector.filter().acceptsAll()) {
            return walks
                    ? "A pool size was asked for, so it is walked"
                    : "The pool would hold half of its rows or more, so it is scanned";
        }
        return String.format(
                Locale.ROOT,
                "A walk was expected to score about %,.0f vectors, and a scan to take as long as %,.0f would, so %s",
                costs.work(walk, collector),
                scan,
                walks
                        ? "it is walked"
                        : plan.steps().stream().anyMatch(Plan.Walk.class::isInstance)
                                ? "it is walked on the passing rows alone"
                                : "it is scanned");
    }

    void ended(Plan.Step step, Outcome outcome) {
        String name = switch (step) {
            case Plan.Walk walk -> "A walk (" + walk + ")";
            case Plan.ProjectedScan _ -> "A scan of the rows that their projections could not rule out";
            case Plan.Scan scan ->
                !scan.readsCodes()
                        ? "A scan of the vectors"
                        : scan.margin() == Plan.Scan.CERTAIN
                                ? "An exact scan by the codes"
                                : "A scan that trusted the codes within a margin";
        };
        say("  %s scored %,d vectors. %s.", name, collector.scored() - scored, outcome.sentence);
        scored = collector.scored();
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is no dependency.
    private void say(String format, @Nullable Object... values) {
        text.append(String.format(Locale.ROOT, format, values)).append('\n');
    }
}
