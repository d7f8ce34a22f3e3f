package dev.amphib.internal.build.graph;

import dev.amphib.Metric;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.Codebook;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.CoordinateSample;
import dev.amphib.internal.codec.Quantiser;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.search.BatchScan;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Half;
import dev.amphib.internal.util.math.Moments;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.math.Sampling;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Chooses an index's code. For a few probe queries it finds the true answers, encodes them in each candidate code, and
 * compares the error in their scores with the gaps between them. That predicts how many vectors a search would have to
 * re-score, which it weighs against the code's length. It counts modelled time and never reads a clock, so its choice is
 * the same on every run. Wide vectors that get no graph are only ever scanned, and need no trial.
 */
final class CodeTrial {
    /** The probes that are stored vectors. Half as many are random. */
    private static final int MOST_PROBES = 32;

    private static final int FEWEST_PROBES = 4;

    /** The trial should not take longer than encoding the index will. */
    private static final int NODES_PER_PROBE = 128;

    /** The probes' answers are held on the heap. */
    private static final int PROBE_VALUES = 1 << 16;

    /** Most users' queries resemble their vectors more than they do noise. */
    private static final double RANDOM_WEIGHT = 0.15;

    /** The ranks whose rows are encoded; the first and last give the slope of the scores. */
    private static final int[] RANKS = {4, 7, 10, 13, 17, 21, 26, 31, 37, 44, 52, 63};

    private static final int TRIAL_SAMPLE = 192;

    private static final int[] HEADS = {16, 64, 128, 256, 384, 512};

    private static final int SCANNED_BITS = 4;

    /** The modelled search: its nodes, its k, and the standard errors that it re-scores. */
    private static final double NODES = 1200;

    private static final double K = 30;
    private static final double MARGIN = 2.5;

    /** Its costs, in nanoseconds on the benchmark machine. Only their ratios matter. */
    private static final double PER_NODE = 7;

    private static final double PER_CODE_LINE = 2.5;
    private static final double PER_FIELD = 0.004;
    private static final double PER_ROW = 12;
    private static final double PER_ROW_LINE = 6;
    private static final double PER_MULTIPLICATION = 0.07;
    private static final double PER_ROUNDED_MULTIPLICATION = 0.03;

    private record Head(int axes, boolean hasTail) {}

    private record Candidate(Head head, int fieldBits, int rowBytes, double logCost) {}

    /** A query in the frame, some of its answers, and their true scores. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Probe(double[] query, double weight, int[] nodes, double[] scores) {}

    private final Metric metric;
    private final Space space;
    private final VectorTable points;
    private final PrincipalAxes axes;
    private final Path folder;
    private final int dimension;
    private final double perRow;
    private final List<Probe> probes = new ArrayList<>();

    /** Candidates that could not beat this are not tried, so the order of trying does not change the winner. */
    private final DoubleAccumulator leastLogCost = new DoubleAccumulator(Math::min, Double.POSITIVE_INFINITY);

    private CodeTrial(Metric metric, SpaceFit.Result fit, VectorTable points, Path folder) {
        this.folder = folder;
        this.axes = fit.axes();
        this.metric = metric == Metric.EUCLIDEAN ? metric : Metric.DOT;
        this.space = fit.space();
        this.points = points;
        this.dimension = points.dimension();
        // The choice ignores the storage, so that the graph does too.
        this.perRow =
                PER_ROW + PER_ROW_LINE * VectorTable.bytes(1, dimension, Half.FLOAT16) / BitUtil.CACHE_LINE_LENGTH;
    }

    /** Returns null where walking on the stored vectors is fastest, as when points crowd far from the centre. */
    static @Nullable Quantiser choose(
            Settings settings, SpaceFit.Result fit, VectorTable points, Path folder, Workers workers) {
        if (points.rows() <= RANKS[RANKS.length - 1]) {
            return null;
        }
        CodeTrial trial = new CodeTrial(settings.metric(), fit, points, folder);
        boolean isNarrow = Basis.mostShortAxes(points.dimension()) == points.dimension();
        return settings.hasEdges() || isNarrow ? trial.cheapest(workers) : trial.forScans();
    }

    private @Nullable Quantiser cheapest(Workers workers) {
        findProbes(workers);
        List<Head> heads = heads();
        Candidate[] best = new Candidate[heads.size()];
        workers.forEach(best.length, 1, (_, i, _) -> best[i] = bestOn(heads.get(i)));
        Candidate winner = Collections.min(List.of(best), Comparator.comparingDouble(Candidate::logCost));
        return winner.logCost() < StrictMath.log(exactCost())
                ? fit(basisOf(winner.head()), winner.fieldBits(), winner.rowBytes())
                : null;
    }

    /** A scan rules rows out by the bounds on their codes' errors. Those are too loose unless every coordinate has a few bits. */
    private Quantiser forScans() {
        Basis basis = basisOf(new Head(Basis.mostShortAxes(dimension), true));
        int rowBytes = basis.coordinates() * SCANNED_BITS / Byte.SIZE + Float.BYTES;
        return fit(basis, SCANNED_BITS, BitUtil.align(rowBytes, BitUtil.CACHE_LINE_LENGTH));
    }

    private Quantiser fit(Basis basis, int fieldBits, int rowBytes) {
        CoordinateSample sample = sample(basis, CoordinateSample.mostPoints(dimension));
        return Quantiser.fit(sample, fieldBits, rowBytes).measured(sample);
    }

    /** A byte a value. */
    static int longestRow(int dimension) {
        return BitUtil.align(dimension, BitUtil.CACHE_LINE_LENGTH);
    }

    /** Those without a tail come first, as they are quick to try. */
    private List<Head> heads() {
        int found = axes.directions().length;
        if (Basis.mostShortAxes(dimension) == dimension) {
            return List.of(new Head(dimension, false));
        }
        int mostWithTail = Math.min(found, Basis.mostShortAxes(dimension));
        return Stream.concat(
                        Arrays.stream(HEADS).mapToObj(count -> new Head(Math.min(count, found), false)),
                        Arrays.stream(HEADS).mapToObj(count -> new Head(Math.min(count, mostWithTail), true)))
                .distinct()
                .toList();
    }

    private Basis basisOf(Head head) {
        return axes.basis(dimension, head.axes(), head.hasTail());
    }

    private void findProbes(Workers workers) {
        int stored = Math.clamp(
                Math.min(points.rows() / NODES_PER_PROBE, PROBE_VALUES / dimension), FEWEST_PROBES, MOST_PROBES);
        int random = stored / 2;
        List<double[]> queries = new ArrayList<>();
        for (int node : Sampling.even(points.rows(), stored)) {
            double[] point = points.newPoint();
            points.readPoint(node, point);
            if (metric == Metric.DOT) {
                space.stretch(point);
                Points.addScaled(point, space.centre(), 1 / space.unit());
            }
            queries.add(point);
        }
        Space origin = new Space(points.newPoint(), 1, 1, space.wideAxes());
        IntStream.range(0, random).forEach(i -> queries.add(Probes.random(metric, origin, dimension, i)));
        if (metric == Metric.DOT) {
            queries.forEach(space::stretch);
            queries.forEach(Points::normalise);
        }
        Probe[] found = new Probe[queries.size()];
        workers.forEach(found.length, MOST_PROBES, (_, from, to) -> {
            List<TopK> answers = new BatchScan(points, metric, Space.identity(dimension))
                    .best(queries.subList(from, to), RANKS[RANKS.length - 1] + 1, points.rows(), node -> node);
            for (int i = from; i < to; i++) {
                TopK top = answers.get(i - from);
                found[i] = new Probe(
                        queries.get(i),
                        i < stored ? (1 - RANDOM_WEIGHT) / stored : RANDOM_WEIGHT / random,
                        Arrays.stream(RANKS).map(top::row).toArray(),
                        Arrays.stream(RANKS)
                                .mapToDouble(rank -> top.score(rank) / (metric == Metric.DOT ? 1 : 2))
                                .toArray());
            }
        });
        probes.addAll(List.of(found));
    }

    private CoordinateSample sample(Basis basis, int most) {
        int[] nodes = Sampling.even(points.rows(), Math.min(most, CoordinateSample.mostPoints(dimension)));
        double[] point = points.newPoint();
        return new CoordinateSample(
                basis,
                nodes.length,
                i -> {
                    points.readPoint(nodes[i], point);
                    return point;
                },
                space.wideAxes());
    }

    /** For each width of field, lengthens the code until it gets worse, or until not even a perfect code could win. */
    private Candidate bestOn(Head head) {
        Basis basis = basisOf(head);
        CoordinateSample sample = sample(basis, TRIAL_SAMPLE);
        List<float[][]> answers =
                probes.stream().map(probe -> coordinatesOf(probe, basis)).toList();
        int line = BitUtil.CACHE_LINE_LENGTH;
        int longest = Math.min(longestRow(dimension), BitUtil.align(2 * basis.coordinates(), line));
        Candidate best = new Candidate(head, 0, 0, Double.POSITIVE_INFINITY);
        for (int fieldBits : Codebook.FIELD_BITS) {
            // Longer codes than the first are tried only if they could give each coordinate of a tail a field.
            int first = basis.hasTail()
                    ? Math.min(longest, BitUtil.align(dimension * fieldBits / Byte.SIZE / 2 + 1, line))
                    : line;
            double shorter = Double.POSITIVE_INFINITY;
            for (int rowBytes = first;
                    rowBytes <= longest && StrictMath.log(cost(basis, fieldBits, rowBytes, 0)) <= leastLogCost.get();
                    rowBytes = BitUtil.align(rowBytes + rowBytes / 4, line)) {
                double logCost = measure(Quantiser.fit(sample, fieldBits, rowBytes), answers);
                best = logCost < best.logCost() ? new Candidate(head, fieldBits, rowBytes, logCost) : best;
                leastLogCost.accumulate(logCost);
                if (logCost > shorter && shorter < StrictMath.log(exactCost())) {
                    break;
                }
                shorter = logCost;
            }
        }
        return best;
    }

    private float[][] coordinatesOf(Probe probe, Basis basis) {
        Basis.Projector projector = basis.newProjector();
        double[] point = points.newPoint();
        float[][] coordinates = new float[RANKS.length][basis.coordinates()];
        for (int place = 0; place < RANKS.length; place++) {
            points.readPoint(probe.nodes()[place], point);
            projector.project(point, coordinates[place]);
        }
        return coordinates;
    }

    /** Takes the coordinates of each probe's answers. */
    private double measure(Quantiser quantiser, List<float[][]> answers) {
        Codebook book = quantiser.book();
        int[] places = IntStream.range(0, RANKS.length).toArray();
        double[] point = points.newPoint();
        float[] scores = Scorer.newScores();
        double logCost = 0;
        try (Scratch scratch = new Scratch(folder)) {
            Codes codes = new Codes(
                    book,
                    scratch.bytes(Codes.bytes(RANKS.length, book.rowBytes())),
                    scratch.bytes(Codes.factorBytes(RANKS.length)));
            Scorer scorer = codes.newScorer(Space.identity(dimension));
            for (int i = 0; i < probes.size(); i++) {
                Probe probe = probes.get(i);
                for (int place : places) {
                    points.readPoint(probe.nodes()[place], point);
                    quantiser.encode(answers.get(i)[place], Points.dot(point, point), codes, place);
                }
                if (metric == Metric.DOT) {
                    scorer.aimAlong(probe.query());
                } else {
                    scorer.aimAt(probe.query());
                }
                scorer.score(places, places.length, scores);
                logCost += probe.weight()
                        * StrictMath.log(cost(book.basis(), book.fieldBits(), book.rowBytes(), blur(probe, scores)));
            }
        }
        return logCost;
    }

    /** The spread of the errors, over the fall in score that multiplies the rank by e. */
    private static double blur(Probe probe, float[] scores) {
        int last = RANKS.length - 1;
        Moments errors = new Moments();
        IntStream.rangeClosed(0, last).forEach(place -> errors.add(scores[place] - probe.scores()[place]));
        double slope =
                (probe.scores()[0] - probe.scores()[last]) / StrictMath.log((RANKS[last] + 1.0) / (RANKS[0] + 1));
        return slope > 0 ? errors.deviation() / slope : Double.POSITIVE_INFINITY;
    }

    private double cost(Basis basis, int fieldBits, int rowBytes, double blur) {
        double perNode = PER_NODE
                + PER_CODE_LINE * rowBytes / BitUtil.CACHE_LINE_LENGTH
                + PER_FIELD * rowBytes * Byte.SIZE / fieldBits;
        double walk = (basis.isLong() ? PER_ROUNDED_MULTIPLICATION : PER_MULTIPLICATION) * basis.multiplications()
                + NODES * perNode;
        double rescored = K * StrictMath.exp(MARGIN * blur);
        // A search that finds the codes too blurred turns to the vectors part of the way through.
        double abandoned = walk / 2 + exactCost();
        return blur < Double.POSITIVE_INFINITY
                ? Math.min(abandoned, walk * (1 + blur * blur) + rescored * perRow)
                : abandoned;
    }

    private double exactCost() {
        return NODES * (PER_NODE + perRow);
    }
}
