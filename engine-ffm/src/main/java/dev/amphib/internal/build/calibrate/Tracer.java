package dev.amphib.internal.build.calibrate;

import dev.amphib.Metric;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.search.walk.Anms;
import dev.amphib.internal.search.walk.BeamSearch;
import dev.amphib.internal.search.walk.Termination;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.math.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Walks queries until they have found their answers and are sure of it, and notes each hop. For one thread. */
final class Tracer {
    static final int[] DEPTHS =
            StopCurve.DEPTHS.stream().mapToInt(depth -> depth).toArray();
    private static final int DEEPEST = DEPTHS[DEPTHS.length - 1];

    /** A walk goes on, having found everything, until its doubt at the deepest k is this low, to show a rule's cost. */
    private static final double LOG_CERTAINTY = StrictMath.log(0.13);

    private final Metric metric;
    private final Anms anms;
    private final BeamSearch walk;
    private final float[] scores = Scorer.newScores();

    Tracer(Graph graph) {
        this.metric = graph.metric();
        this.anms = new Anms(graph);
        this.walk = anms.search();
        // A walk runs on to the end of a hop, so a rule that is fitted on long hops finds less on short ones.
        walk.paceAs(StopRule.LEAST_BEAM);
    }

    /**
     * Traces one walk. It is the loop that searches run, with a termination that takes notes.
     *
     * @param workLimit the most nodes to score
     */
    Trace trace(TrialQueries queries, int query, Route route, double workLimit) {
        TrialQueries.Truth truth = queries.truth(query);
        boolean[] met = new boolean[truth.nodes().length];
        List<Trace.Hop> hops = new ArrayList<>();
        Termination noting = _ -> {
            Trace.Hop hop = note(truth, met);
            hops.add(hop);
            boolean isSure =
                    hop.missing()[DEPTHS.length - 1] == 0 && hop.logDoubts()[DEPTHS.length - 1] < LOG_CERTAINTY;
            return isSure || walk.work() > workLimit;
        };
        anms.start(
                        Query.of(queries.query(query), metric, DEEPEST),
                        StopRule.Doubt.endless(route),
                        noting,
                        null,
                        Long.MAX_VALUE,
                        queries.hiddenNode(query))
                .run();
        return new Trace(hops, shortfalls(truth, met));
    }

    private Trace.Hop note(TrialQueries.Truth truth, boolean[] met) {
        float[] logDoubts = new float[DEPTHS.length];
        float[] matches = new float[DEPTHS.length];
        byte[] missing = new byte[DEPTHS.length];
        for (int depth = 0, place = 0, found = 0; depth < DEPTHS.length; depth++) {
            int width = Anms.beamWidth(DEPTHS[depth]);
            boolean isSame = depth > 0 && width == Anms.beamWidth(DEPTHS[depth - 1]);
            logDoubts[depth] = isSame ? logDoubts[depth - 1] : (float) StrictMath.log(walk.doubt(width));
            matches[depth] = isSame ? matches[depth - 1] : anms.match(width);
            for (; place < met.length && truth.ranks()[place] < DEPTHS[depth]; place++) {
                met[place] = met[place] || walk.hasMet(truth.nodes()[place]);
                found += met[place] ? 1 : 0;
            }
            missing[depth] = (byte) Math.max(0, Math.min(DEPTHS[depth], met.length) - found);
        }
        return new Trace.Hop(
                walk.expansions(),
                (int) walk.work(),
                (float) StrictMath.log(Math.max(1, walk.expansions())),
                logDoubts,
                matches,
                missing);
    }

    private float[][] shortfalls(TrialQueries.Truth truth, boolean[] met) {
        walk.scorer().score(truth.nodes(), met.length, scores);
        double error = Math.max(Float.MIN_NORMAL, walk.error());
        float[][] shortfalls = new float[DEPTHS.length][];
        float[] below = new float[met.length];
        for (int depth = 0; depth < DEPTHS.length; depth++) {
            float kth = Keys.score(walk.beam().bound(DEPTHS[depth]));
            int count = 0;
            for (int place = 0; place < Math.min(DEPTHS[depth], met.length); place++) {
                below[count] = (float) ((kth - scores[place]) / error);
                count += met[place] && below[count] > 0 ? 1 : 0;
            }
            shortfalls[depth] = Arrays.copyOf(below, count);
        }
        return shortfalls;
    }
}
