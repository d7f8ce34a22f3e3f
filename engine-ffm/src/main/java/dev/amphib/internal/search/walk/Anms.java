package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Query;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.math.Keys;
import dev.amphib.internal.util.math.Points;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Adaptive Navigation with Metric Switch: a {@link BeamSearch} that takes m steps by Euclidean distance, and then goes on by inner
 * product. It starts from the best cells, and a {@link CellScan} goes on feeding it, as no walk can tell that answers lie in another
 * place. It knows only how deep it has been asked to go, and can be asked for more.
 */
public final class Anms {
    /** The work on cells before the first hop, and then for each node that a hop scores. */
    private static final double FIRST_READ = 35;

    private static final double READ_PER_NODE = 0.6;

    /** A node's code is read if its sketch is within so many standard errors of the beam. The walk finds most of the others. */
    private static final double SKETCH_ERRORS = 0.5;

    /** A lead is infinite once every cell is read, and a few far ones would sway the fit of the stop rule. So would levels that tie. */
    private static final float LARGEST_LEAD = 4;

    private static final float LARGEST_LEVEL = 50;

    /** In a tight cluster, hops meet few new nodes. An expansion counts as so many all the same. */
    private static final int LEAST_PER_EXPANSION = 4;

    /** Each read has a fixed cost, and so waits until it adds this share to those before it. */
    private static final double LEAST_GROWTH = 0.3;

    private final Graph graph;
    private final Scorer scorer;
    private final BeamSearch search;
    private final CellScan cells;
    private final double[] target;
    private final int[] batch = new int[Scorer.MAX_BATCH];
    private final float[] inputs = new float[StopRule.INPUTS];
    private boolean readsCells;
    private double groupWork;
    private int listedWidth;

    public Anms(Graph graph) {
        this.graph = graph;
        this.scorer = ExactScorer.fastestOf(graph);
        this.search = new BeamSearch(graph.edges(), graph.nodes().size(), scorer);
        this.cells = new CellScan(graph, scorer);
        this.target = graph.vectors().newPoint();
    }

    /** How many of the best nodes a walk to a depth keeps in view. */
    public static int beamWidth(int depth) {
        return Math.max(depth, StopRule.LEAST_BEAM);
    }

    /**
     * Takes a walk as far as its metric switch.
     *
     * @param expected about how many nodes it will score
     * @param hidden nodes to walk as if they were absent
     */
    public Anms start(
            Query query, Effort effort, Route route, int depth, double expected, long allowance, int[] hidden) {
        listedWidth = beamWidth(depth);
        search.start(query.aim(scorer), route, listedWidth, expected);
        search.limit(allowance);
        search.hide(hidden);
        readsCells = effort.entries() == Effort.UNSET || !effort.hasPool();
        for (int i = 0; i < Math.min(effort.entries(), graph.nodes().size()); i++) {
            batch[0] = graph.nodes().spread(i);
            search.offer(batch, 1);
        }
        search.charge(cells.start(SKETCH_ERRORS, readsCells ? search.allowance() : 0));
        groupWork = cells.work();
        search.offer(batch, readsCells ? Objects.requireNonNull(graph.cells()).readStrays(batch) : 0);
        if (effort.euclideanSteps() > 0 && !query.isEuclidean()) {
            feed();
            walkByDistance(query, effort.euclideanSteps());
        }
        return this;
    }

    /** Heads for the point in the query's direction that is as far out as answers typically lie. */
    private void walkByDistance(Query query, int steps) {
        System.arraycopy(graph.space().centre(), 0, target, 0, target.length);
        Points.addScaled(target, query.direction(), graph.space().answerNorm());
        // Each switch scores every candidate again, and a cap must leave room for both.
        long spare = search.allowance() - 2L * search.candidates().size();
        if (spare <= 0) {
            search.charge(search.allowance());
            return;
        }
        scorer.aimAt(target);
        search.switchTo(scorer);
        long limit = search.scored() + search.allowance();
        search.limit(search.scored() + spare / 2);
        while (search.resume()
                || (search.allowance() > 0 && search.expansions() < steps && search.choose(1, Keys.NONE + 1))) {
            search.expand();
        }
        boolean isSpent = search.allowance() <= 0;
        search.switchTo(query.aim(scorer));
        search.limit(isSpent ? search.scored() : limit);
    }

    /** Has the walk go on for more of the best nodes. */
    public void deepen(int depth) {
        search.broaden(beamWidth(depth));
        if (readsCells && 2L * beamWidth(depth) > 3L * listedWidth) {
            listedWidth = beamWidth(depth);
            search.charge(cells.readAgain(floor(), search.allowance()));
            admit(true);
        }
    }

    /** Reads the cells that are due. Call it between hops. */
    public void feed() {
        long walked = Math.max(search.hopScores(), (long) LEAST_PER_EXPANSION * search.expansions());
        double due = groupWork + FIRST_READ + READ_PER_NODE * walked - cells.work();
        if (due >= LEAST_GROWTH * (cells.work() - groupWork)) {
            read(due);
        }
    }

    private void read(double work) {
        if (readsCells && work > 0) {
            search.charge(cells.read(work, Float.NEGATIVE_INFINITY, floor(), search.allowance()));
            admit(false);
        }
    }

    /**
     * The best first, as they raise the floor past many of the rest.
     *
     * @param isRepeat whether their cells have been read before, and so must not count as a new sighting
     */
    private void admit(boolean isRepeat) {
        int wanted = Math.min(search.beam().width(), batch.length / 2);
        for (int count = wanted; count >= wanted; ) {
            count = cells.take(wanted, floor(), batch);
            search.offer(batch, isRepeat ? search.keepUnmet(batch, count) : count);
        }
    }

    /** The beam's last score, once it is full. */
    private float floor() {
        return search.beam().floor();
    }

    /** Chooses the next hop, for the caller to {@link BeamSearch#expand}. Returns false if there is no node left to reach. */
    public boolean choose() {
        while (!search.choose()) {
            if (!readsCells || isCutShort() || cells.promise() == Float.NEGATIVE_INFINITY) {
                return false;
            }
            read(cells.work());
        }
        return true;
    }

    /** What the walk has seen, as the inputs of a {@link StopRule}, or null while its beam is not full. */
    public float @Nullable [] evidence() {
        float last = floor();
        if (last == Float.NEGATIVE_INFINITY) {
            return null;
        }
        float perDeviation = 1 / cells.deviationAt(last);
        inputs[StopRule.Input.DOUBT.place] = (float) StrictMath.log(search.doubt());
        inputs[StopRule.Input.LEAD.place] = bounded((cells.promise() - last) * perDeviation, LARGEST_LEAD);

        inputs[StopRule.Input.LEVEL.place] = bounded(last * perDeviation, LARGEST_LEVEL);
        inputs[StopRule.Input.PEAK.place] = bounded((search.beam().best() - last) * perDeviation, LARGEST_LEVEL);
        inputs[StopRule.Input.EXPANSIONS.place] = (float) StrictMath.log(1 + search.expansions());
        inputs[StopRule.Input.WORK.place] = (float) StrictMath.log(1 + work());
        return inputs;
    }

    private static float bounded(float input, float largest) {
        return input > -largest ? Math.min(input, largest) : -largest;
    }

    /** What it has cost so far, in nodes that a hop scores. */
    public double work() {
        return search.hopScores()
                + CellScan.CODE_WORK * (search.candidates().size() - search.hopScores())
                + cells.work();
    }

    /** Whether its allowance has run out. */
    public boolean isCutShort() {
        return search.allowance() <= 0 || (readsCells && cells.isCutShort());
    }

    public BeamSearch search() {
        return search;
    }

    public CellScan cells() {
        return cells;
    }
}
