package dev.amphib.internal.monitor;

import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.filter.Filter;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;

/** Each searcher uses one again and again, so that a search under the threshold allocates nothing. It holds no part of the query. */
@Name("dev.amphib.SlowSearch")
@Label("Slow Search")
@Description("A search took longer than the threshold")
@Category("Amphib")
@Threshold("10 ms")
final class SlowSearchEvent extends Event {
    @Label("Path")
    String path = "";

    @Label("Results Wanted")
    int k;

    @Label("Plan")
    @Description("The kind of plan that answered in the largest segment")
    String plan = "";

    @Label("Vectors Scored")
    long vectorsScored;

    @Label("Filtered")
    boolean filtered;

    @Label("Cut Short")
    boolean cutShort;

    void start() {
        begin();
    }

    void finish(Snapshot snapshot, Results results) {
        end();
        if (shouldCommit()) {
            path = snapshot.name().toString();
            k = results.k();
            plan = results.planKind().name();
            vectorsScored = results.scored();
            filtered = !results.request().filter().equals(Filter.NONE);
            cutShort = results.cutShort();
            commit();
        }
    }
}
