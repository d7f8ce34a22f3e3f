package dev.amphib.internal.search;

import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.filter.RowSet;
import dev.amphib.internal.store.IndexFile;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says in plain words how one query searches one segment, a step at a time. */
final class Explainer {
    /** Up to so many rows are tested one by one, to count those that pass. */
    private static final int MOST_COUNTED = 1 << 20;

    private final StringBuilder text;
    private final Collector collector;
    private final Planner planner;
    private long scored;

    /** Starts with the segment, and why its plan was chosen . */
    Explainer(StringBuilder text, Leaf leaf, Collector collector, Planner planner, Plan plan) {
        this.text = text;
        this.collector = collector;
        this.planner = planner;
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
        say("  %s.", reason(leaf, plan));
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

    private String reason(Leaf leaf, Plan plan) {
        Effort effort = collector.request().effort();
        if (collector.query().allTie()) {
            return "The query is zero, so all rows tie and the first ones are the answer";
        }
        if (leaf.isScanned()) {
            return "It has no graph, so it is scanned";
        }
        if (!effort.hasPool() && effort.needsExactScan()) {
            return "An exact search was asked for, so it is scanned";
        }
        if (effort.hasPool() && collector.filter().acceptsAll()) {
            return plan == Plan.WALK
                    ? "A pool size was asked for, so it is walked"
                    : "The pool would hold half of its rows or more, so it is scanned";
        }
        double walk = planner.work(Plan.WALK, planner.depth());
        return Double.isInfinite(walk)
                ? "Its graph was not seen to reach the recall, so it is scanned"
                : String.format(
                        Locale.ROOT,
                        "A walk was expected to take as long as scoring %,.0f vectors, and a scan as long as %,.0f, so it is %s",
                        walk,
                        planner.work(planner.scanTo(planner.depth()), planner.depth()),
                        plan == Plan.WALK ? "walked" : "scanned");
    }

    /** Takes the scan that a walk gives way to, if any. */
    void ended(Plan plan, @Nullable Plan next) {
        String cause = next != null
                ? "It gave way, as a scan would find the rest sooner"
                : collector.isCutShort()
                        ? "It was cut short by the cap on work"
                        : plan == Plan.CELL_SCAN
                                ? "It stopped once no cell was left that was likely to hold a better row"
                                : plan != Plan.WALK
                                        ? "It stopped once every row was scored or ruled out"
                                        : collector.request().effort().hasPool()
                                                ? "It stopped once it had expanded every node in its pool"
                                                : "It stopped once its evidence showed that the recall was probably met";
        say("  The %s scored %,d vectors. %s.", plan, collector.scored() - scored, cause);
        scored = collector.scored();
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is no dependency.
    private void say(String format, @Nullable Object... values) {
        text.append(String.format(Locale.ROOT, format, values)).append('\n');
    }
}
