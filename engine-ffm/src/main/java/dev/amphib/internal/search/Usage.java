package dev.amphib.internal.search;

import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.filter.RowFilter;
import java.util.concurrent.atomic.LongAdder;

/** What this process's searches have spent on a segment's deleted rows, which tells the merges when a rewrite would pay. */
public final class Usage {
    /** A walk may take this many times the usual work with no deletes at all. */
    private static final double SLOW_WALK = 2;

    public final LongAdder wasted = new LongAdder();

    /** Counts in a search that is over. */
    void record(Collector collector, Plan plan, Planner planner) {
        RowFilter filter = collector.filter();
        if (plan == Plan.WALK
                && filter.hasDeletes()
                && collector.ranker() == null
                && filter.clause() == null
                && !filter.narrowsRows()) {
            wasted.add((long) Math.max(
                    0,
                    collector.scored()
                            - SLOW_WALK * planner.work(plan, collector.query().k())));
        }
    }
}
