package dev.amphib.internal.search;

import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.filter.RowFilter;
import java.util.concurrent.atomic.LongAdder;

/** What this process's searches have spent on a segment, which tells the merges what is worth doing. */
public final class Usage {
    /** The rows that they scored. */
    public final LongAdder scored = new LongAdder();

    /** The rows that they had before them. */
    public final LongAdder offered = new LongAdder();

    /** The scores that are put down to deleted rows. */
    public final LongAdder wasted = new LongAdder();

    /** Counts in a search that is over, given what it would usually have done first. */
    void record(Collector collector, Plan.Step usual) {
        RowFilter filter = collector.filter();
        // A scan that a cap cut short has not ruled out the rest.
        scored.add(usual instanceof Plan.Scan && collector.allowance() <= 0 ? filter.rows() : collector.scored());
        offered.add(filter.rows());
        if (usual instanceof Plan.Walk walk
                && filter.hasDeletes()
                && collector.ranker() == null
                && filter.clause() == null
                && !filter.narrowsRows()) {
            wasted.add((long) Math.max(0, collector.scored() - CostModel.SLOW_WALK * walk.scores()));
        }
    }
}
