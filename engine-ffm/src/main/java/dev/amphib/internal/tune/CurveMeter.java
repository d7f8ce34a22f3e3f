package dev.amphib.internal.tune;

import dev.amphib.internal.format.Graph;
import dev.amphib.internal.rules.Curve;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.Anms;
import dev.amphib.internal.search.Planner;
import dev.amphib.internal.search.Pool;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.agrona.collections.Int2IntHashMap;

/** Measures a route at rising pool sizes. One search gives the recall at every k, as the pool holds them all. */
final class CurveMeter {
    /** How finely and how far a curve is measured. */
    enum Detail {
        ROUGH(
                400,
                0.992,
                100,
                List.of(1, 2, 4, 7, 10, 16, 25, 40, 64, 100, 160, 250, 400, 640, 1000, 1600, 2500, 4000)),
        FINE(
                Integer.MAX_VALUE,
                0.995,
                100,
                List.of(
                        1, 2, 3, 5, 7, 10, 12, 15, 20, 25, 30, 40, 50, 70, 85, 100, 120, 150, 200, 280, 400, 560, 800,
                        1150, 1600, 2300, 3200, 4500, 6400)),
        /** For the standard route, which also serves large k and the highest targets. */
        DEEP(Integer.MAX_VALUE, 0.997, TrialQueries.DEPTH, FINE.ladder);

        private final int queries;
        private final double enough;
        private final int deepest;

        @SuppressWarnings("ImmutableEnumChecker")
        private final List<Integer> ladder;

        Detail(int queries, double enough, int deepest, List<Integer> ladder) {
            this.queries = queries;
            this.enough = enough;
            this.deepest = deepest;
            this.ladder = ladder;
        }
    }

    /** At a smaller k, one or two hard queries would keep the climb going long after it is of use. */
    private static final int FEW_ANSWERS = 10;

    private static final int[] DEPTHS =
            Curve.DEPTHS.stream().mapToInt(depth -> depth).toArray();

    private final Graph graph;
    private final TrialQueries queries;
    private final Workers workers;
    private final List<Anms> searchers;

    CurveMeter(Graph graph, TrialQueries queries, Workers workers) {
        this.graph = graph;
        this.queries = queries;
        this.workers = workers;
        this.searchers = workers.perWorker(() -> new Anms(graph));
    }

    /** Climbs until recall is high enough, or the work passes a limit or that of a scan. */
    Curve measure(Route route, Detail detail, double workLimit) {
        double limit =
                Math.min(workLimit, Planner.scanWork(graph, graph.vectors().rows()));
        List<Curve.Rung> rungs = new ArrayList<>();
        for (int ef : detail.ladder) {
            Curve.Rung rung = measure(route, ef, detail);
            rungs.add(rung);
            boolean enough = IntStream.range(0, DEPTHS.length)
                    .allMatch(depth -> DEPTHS[depth] > detail.deepest
                            || rung.recalls().get(depth)
                                    >= (DEPTHS[depth] < FEW_ANSWERS ? Detail.ROUGH.enough : detail.enough));
            if (enough || ef >= graph.nodes().size() || new Curve(route, rungs).work(ef) > limit) {
                break;
            }
        }
        return new Curve(route, List.copyOf(rungs));
    }

    private Curve.Rung measure(Route route, int ef, Detail detail) {
        int count = Math.min(detail.queries, queries.size());
        int[][] found = new int[count][];
        AtomicLong scored = new AtomicLong();
        workers.forEach(count, 16, (worker, from, to) -> {
            Anms anms = searchers.get(worker);
            double[] point = graph.vectors().newPoint();
            long before = anms.walk().scored();
            for (int i = from; i < to; i++) {
                int query = (int) ((long) i * queries.size() / count);
                anms.walk().hide(queries.hiddenNode(query));
                found[i] = foundAtEachDepth(anms.search(queries.query(query, point), route, ef), queries.truth(query));
            }
            scored.addAndGet(anms.walk().scored() - before);
        });
        List<Float> recalls = IntStream.range(0, DEPTHS.length)
                .mapToObj(depth -> recall(found, depth, detail != Detail.ROUGH))
                .toList();
        return new Curve.Rung(ef, (float) scored.get() / count, recalls);
    }

    private static int[] foundAtEachDepth(Pool pool, Int2IntHashMap truth) {
        int[] atRank = new int[TrialQueries.DEPTH + 2];
        for (int i = 0; i < Math.min(pool.size(), 2 * TrialQueries.DEPTH); i++) {
            atRank[truth.get(pool.node(i))]++;
        }
        int[] found = new int[DEPTHS.length];
        for (int depth = 0, rank = 0, sum = 0; depth < DEPTHS.length; depth++) {
            for (; rank < DEPTHS[depth]; rank++) {
                sum += atRank[rank];
            }
            found[depth] = Math.min(sum, DEPTHS[depth]);
        }
        return found;
    }

    /**
     * The mean recall, lowered for the luck of the sample: by a little always, and by enough that new queries rarely
     * fall more than 0.01 short (0.02 at k = 1).
     */
    private float recall(int[][] found, int depth, boolean withMargin) {
        double k = DEPTHS[depth];
        double sum = 0;
        double squares = 0;
        for (int[] counts : found) {
            sum += counts[depth] / k;
            squares += counts[depth] / k * counts[depth] / k;
        }
        int count = found.length;
        double mean = sum / count;
        if (!withMargin) {
            return (float) mean;
        }
        // Half a miss more, so that a few lucky queries never claim a perfect recall.
        double unseenMiss = 0.5 / (count * Math.sqrt(k));
        double standardError = Math.sqrt(Math.max(0, squares / count - mean * mean) / count);
        double tolerance = k == 1 ? 0.02 : 0.01;
        return (float) (mean - unseenMiss - Math.max(0.25 * standardError, 3.3 * standardError - tolerance));
    }
}
