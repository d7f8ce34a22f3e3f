package dev.amphib.internal.build.calibrate;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.search.Planner;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.math.Keys;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs the walk that searches run, until well after it has found its answers, and notes each hop. For one thread. */
final class Tracer {
    /** A walk goes on to this many times the work that its answers took, so that the fit also sees what a finished one looks like. */
    private static final double OVERRUN = 3;

    private static final int SAMPLED_CELLS = 64;

    private final Graph graph;
    private final CellTable cells;
    private final Anms anms;
    private final BeamSearch walk;
    private final double longest;
    private final float[] scores = Scorer.newScores();

    Tracer(Graph graph) {
        this.graph = graph;
        this.cells = Objects.requireNonNull(graph.cells());
        this.anms = new Anms(graph);
        this.walk = anms.search();
        this.longest = Planner.longestWalk(graph);
    }

    /** Takes some rising depths that share a width of beam, and so a walk. */
    List<Trace> trace(TrialQueries queries, int number, List<Integer> depths) {
        TrialQueries.Truth truth = queries.truth(number);
        Query query = Query.of(queries.query(number), graph.metric(), depths.getLast());
        List<List<Trace.Hop>> hops = Stream.<List<Trace.Hop>>generate(ArrayList::new)
                .limit(depths.size())
                .toList();
        anms.start(
                query,
                Effort.EXACT,
                Route.all(graph.edges()),
                depths.getLast(),
                0,
                Long.MAX_VALUE,
                queries.hiddenNodes(number));
        double end = longest;
        do {
            while (walk.hasHop()) {
                walk.expand();
                walk.resume();
            }
            anms.feed();
            float[] evidence = anms.evidence();
            if (evidence != null && anms.work() <= longest) {
                float[] inputs = evidence.clone();
                int missing = 0;
                for (int i = 0; i < depths.size(); i++) {
                    int here = missing(truth, depths.get(i));
                    hops.get(i).add(new Trace.Hop(inputs, walk.expansions(), (float) anms.work(), here));
                    missing += here;
                }
                end = missing == 0 ? Math.min(end, OVERRUN * anms.work()) : end;
            }
        } while (anms.work() <= end && anms.choose());
        float[] others = new float[SAMPLED_CELLS];
        for (int i = 0; i < others.length; i++) {
            others[i] = promiseAt(graph.nodes().spread(number * SAMPLED_CELLS + i));
        }
        return IntStream.range(0, depths.size())
                .mapToObj(i -> finish(hops.get(i), query, truth, depths.get(i), others))
                .toList();
    }

    private int missing(TrialQueries.Truth truth, int depth) {
        int found = 0;
        for (int place = 0; place < truth.nodes().length && truth.ranks()[place] < depth; place++) {
            found += walk.hasMet(truth.nodes()[place]) ? 1 : 0;
        }
        return Math.max(0, Math.min(depth, truth.nodes().length) - found);
    }

    /** A cell is read only once its group has been. */
    private float promiseAt(int node) {
        int cell = cells.cellOf(node);
        return Math.min(anms.cells().promiseOf(cell), anms.cells().promiseOf(cells.groupOf(cell)));
    }

    private Trace finish(
            List<Trace.Hop> hops, Query query, TrialQueries.Truth truth, int depth, float[] otherPromises) {
        int answers = Math.min(depth, truth.nodes().length);
        float kth = Keys.score(walk.beam().bound(depth));
        float floor = answers == 0 ? 0 : query.toFrame(truth.scores()[answers - 1], graph.space());
        float deviation = anms.cells().deviationAt(floor);
        double error = Math.max(Float.MIN_NORMAL, walk.error());
        float[] shortfalls = new float[answers];
        float[] leads = new float[answers];
        walk.scorer().score(truth.nodes(), answers, scores);
        for (int i = 0; i < answers; i++) {
            shortfalls[i] = walk.hasMet(truth.nodes()[i]) && kth > scores[i] ? (float) ((kth - scores[i]) / error) : 0;
            leads[i] = (promiseAt(truth.nodes()[i]) - floor) / deviation;
        }
        float[] otherLeads = new float[otherPromises.length];
        for (int i = 0; i < otherLeads.length; i++) {
            otherLeads[i] = (otherPromises[i] - floor) / deviation;
        }
        return new Trace(hops, shortfalls, leads, otherLeads);
    }
}
