package dev.amphib.internal.search;

import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.search.walk.TwoHopEdges;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.paging.Paging;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plans one query at a time for one segment, and goes through the plan's steps until one answers. For one thread at a time. */
public final class LeafSearch {
    private static final int LATE_REVIEW = 8;

    private final Leaf leaf;
    private final Graph graph;
    private final Collector collector;
    private final Planner planner;

    // Each is made when a plan first needs it.
    private @Nullable Scan scan;
    private @Nullable GraphSearch oneHop;
    private @Nullable GraphSearch twoHop;
    private @Nullable TwoHopEdges twoHopEdges;

    private Plan plan = new Plan(List.of());
    private int nextStep;
    private @Nullable GraphSearch walk;
    private @Nullable Explainer explainer;

    /** The two-hop edges, once this query has used them. */
    private @Nullable TwoHopEdges tester;

    LeafSearch(Leaf leaf) {
        this.leaf = leaf;
        this.graph = leaf.store().graph();
        this.collector = new Collector(leaf.store());
        this.planner = new Planner(graph, leaf.store().calibration(), leaf.chosenEdges());
    }

    /** Plans a query's search of a snapshot's segment, which must be of this leaf. */
    LeafSearch start(Results results, Snapshot snapshot, int reader) {
        plan = planner.plan(snapshot.enter(reader, collector, results), leaf.projections() != null);
        StringBuilder text = results.explanation();
        explainer = text == null
                ? null
                : new Explainer(
                        text,
                        leaf,
                        collector,
                        plan,
                        planner.walk(results.request().effort(), results.query().k()));
        nextStep = 0;
        tester = null;
        walk = null;
        return this;
    }

    Plan plan() {
        return plan;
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
                paging.review(started, nodesRead() + hop.scored());
            }
        }
        paging.review(started, nodesRead());
    }

    /** A two-hop walk tests many nodes for each that it scores, and must not be taken for a walk that waits for the disk. */
    long nodesRead() {
        return collector.scored() + (tester == null ? 0 : tester.tested());
    }

    /** Goes on as far as the next hop of a walk, which the caller must expand. Returns null once the query is answered. */
    @Nullable
    BeamSearch nextHop() {
        for (Outcome outcome = null; outcome == null || !outcome.isAnswer; ) {
            GraphSearch underWay = walk;
            BeamSearch hop = underWay == null ? null : underWay.nextHop();
            if (hop != null) {
                return hop;
            }
            walk = null;
            outcome = underWay == null ? begin(plan.steps().get(nextStep++)) : underWay.finish();
            if (outcome != null && explainer != null) {
                explainer.ended(plan.steps().get(nextStep - 1), outcome);
            }
        }
        leaf.usage()
                .record(
                        collector,
                        planner.usualStep(
                                collector.request().effort(), collector.query().k()));
        return null;
    }

    /** Returns null if the step is a walk that is now under way. */
    private @Nullable Outcome begin(Plan.Step step) {
        return switch (step) {
            case Plan.ProjectedScan projected -> scan().run(projected);
            case Plan.Scan whole -> scan().run(whole);
            case Plan.Walk walking -> {
                GraphSearch search = walking.isTwoHop() ? twoHop() : oneHop();
                walk = search == null
                        ? null
                        : search.start(walking, plan.steps().get(nextStep));
                yield search == null ? Outcome.TOO_FEW : null;
            }
        };
    }

    private Scan scan() {
        if (scan == null) {
            scan = new Scan(leaf, collector);
        }
        return scan;
    }

    private GraphSearch oneHop() {
        if (oneHop == null) {
            oneHop = new GraphSearch(graph, collector, planner, this::scan);
        }
        return oneHop;
    }

    /** Null if too few nodes qualify to start from. */
    private @Nullable GraphSearch twoHop() {
        if (twoHopEdges == null) {
            twoHopEdges = new TwoHopEdges(graph, collector.filter());
            twoHop = new GraphSearch(twoHopEdges.asGraph(), collector, planner, this::scan);
        }
        tester = twoHopEdges;
        return twoHopEdges.sampleEntries(collector) ? twoHop : null;
    }
}
