package dev.amphib.internal.search;

import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.util.paging.Paging;
import org.jspecify.annotations.Nullable;

/** Plans one query at a time for one segment, and carries the plan out. For one thread at a time. */
public final class LeafSearch {
    private static final int LATE_REVIEW = 8;

    private final Leaf leaf;
    private final Collector collector;
    private final Planner planner;

    // Each is made when a plan first needs it.
    private @Nullable Scan scan;
    private @Nullable GraphSearch walk;

    private Plan plan = Plan.VECTOR_SCAN;
    private boolean isWalking;
    private @Nullable Explainer explainer;

    LeafSearch(Leaf leaf) {
        this.leaf = leaf;
        this.collector = new Collector(leaf.store());
        this.planner = new Planner(leaf.store());
    }

    /** Plans a query's search of a snapshot's segment, which must be of this leaf. */
    LeafSearch start(Results results, Snapshot snapshot, int segment) {
        snapshot.enter(segment, collector, results);
        Query query = collector.query();
        // A zero query ties all rows, and so has nothing to estimate.
        plan = planner.plan(
                query.allTie() ? Effort.EXACT : results.request().effort(),
                query.k(),
                collector.filter(),
                collector.hasMinScore() ? snapshot.shareOf(segment) : 1,
                collector.ranker() != null);
        plan = query.allTie() ? Plan.VECTOR_SCAN : plan;
        StringBuilder text = results.explanation();
        explainer = text == null ? null : new Explainer(text, leaf, collector, planner, plan);
        isWalking = false;
        return this;
    }

    Plan plan() {
        return plan;
    }

    /** The work that its plan is expected to take. */
    double expectedWork() {
        return planner.work(plan, planner.depth());
    }

    Collector collector() {
        return collector;
    }

    void run() {
        Paging paging = leaf.store().paging();
        long started = paging.start();
        int hops = 0;
        for (BeamSearch hop = nextHop(); hop != null; hop = nextHop()) {
            hop.expand();
            // If many pages are missing, that shows in the first hops, and the rest of the walk is spared their
            // read-ahead.
            if (++hops == 1 || hops == LATE_REVIEW) {
                paging.review(started, hop.scored());
            }
        }
        paging.review(started, collector.scored());
    }

    /** Goes on as far as the next hop of a walk, which the caller must expand. Returns null once the query is answered. */
    @Nullable
    BeamSearch nextHop() {
        Plan rest = plan;
        if (plan == Plan.WALK) {
            GraphSearch search = isWalking ? walk() : walk().start();
            isWalking = true;
            BeamSearch hop = search.nextHop();
            if (hop != null) {
                return hop;
            }
            rest = search.finish();
            explain(plan, rest);
        }
        if (rest != null) {
            scan().run(rest, planner);
            explain(rest, null);
        }
        leaf.usage().record(collector, plan, planner);
        return null;
    }

    private void explain(Plan ended, @Nullable Plan next) {
        if (explainer != null) {
            explainer.ended(ended, next);
        }
    }

    private Scan scan() {
        if (scan == null) {
            scan = new Scan(leaf.store().graph(), collector);
        }
        return scan;
    }

    private GraphSearch walk() {
        if (walk == null) {
            walk = new GraphSearch(leaf.store().graph(), leaf.route(), collector, planner, this::scan);
        }
        return walk;
    }
}
