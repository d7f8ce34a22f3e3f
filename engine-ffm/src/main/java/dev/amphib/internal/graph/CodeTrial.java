package dev.amphib.internal.graph;

import dev.amphib.Metric;
import dev.amphib.internal.codes.Basis;
import dev.amphib.internal.codes.BitFieldCodes;
import dev.amphib.internal.codes.Codebook;
import dev.amphib.internal.codes.CoordinateSample;
import dev.amphib.internal.codes.Quantiser;
import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.collect.TopK;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.math.Half;
import dev.amphib.internal.math.Moments;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.runtime.Workers;
import dev.amphib.internal.search.BatchScan;
import dev.amphib.internal.table.VectorTable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Chooses an index's code. For a few probe queries it finds the true answers, encodes them in each candidate code, and
 * compares the error in their scores with the gaps between them. That predicts how many vectors a search would have to
 * re-score, which it weighs against the code's length. It counts modelled time and never reads a clock, so its choice is
 * the same on every run.
 */
final class CodeTrial {
    private static final int STORED_PROBES = 32;
    private static final int RANDOM_PROBES = 16;

    /** Most users' queries resemble their vectors more than they do noise. */
    private static final double RANDOM_WEIGHT = 0.15;

    /** The ranks whose rows are encoded; the first and last give the slope of the scores. */
    private static final int[] RANKS = {4, 7, 10, 13, 17, 21, 26, 31, 37, 44, 52, 63};

    private static final int TRIAL_SAMPLE = 192;
    private static final int FINAL_SAMPLE = 2048;
    private static final int SAMPLE_VALUES = 1 << 20;
    private static final int[] HEADS = {16, 64, 128};

    /** The modelled search: its nodes, its k, and the standard errors that it re-scores. */
    private static final double NODES = 1200;

    private static final double K = 30;
    private static final double MARGIN = 2.5;

    /** Its costs, in nanoseconds on the benchmark machine. Only their ratios matter. */
    private static final double PER_NODE = 7;

    private static final double PER_CODE_LINE = 2.5;
    private static final double PER_FIELD = 0.004;
    private static final double PER_ROW = 12;
    private static final double PER_ROW_LINE = 3;
    private static final double PER_MULTIPLICATION = 0.03;

    private record Candidate(Basis basis, int fieldBits, int rowBytes, double logCost) {}

    /** A query in the frame, some of its answers, and their true scores. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Probe(double[] query, double weight, int[] nodes, double[] scores) {}

    private final Metric metric;
    private final Space space;
    private final VectorTable points;
    private final Path folder;
    private final int dimension;
    private final double perRow;
    private final List<Probe> probes = new ArrayList<>();

    private CodeTrial(Metric metric, Space space, VectorTable points, Path folder) {
        this.folder = folder;
        this.metric = metric == Metric.EUCLIDEAN ? metric : Metric.DOT;
        this.space = space;
        this.points = points;
        this.dimension = points.dimension();
        // The choice ignores the storage, so that the graph does too.
        this.perRow =
                PER_ROW + PER_ROW_LINE * VectorTable.bytes(1, dimension, Half.FLOAT16) / BitUtil.CACHE_LINE_LENGTH;
    }

    /** Returns null where walking on the stored vectors is fastest, as when points crowd far from the centre. */
    static @Nullable Quantiser choose(
            Metric metric, SpaceFit.Result fit, VectorTable points, Path folder, Workers workers) {
        if (points.rows() <= RANKS[RANKS.length - 1]) {
            return null;
        }
        CodeTrial trial = new CodeTrial(metric, fit.space(), points, folder);
        trial.findProbes(workers);
        List<Basis> bases = trial.bases(fit.axes());
        int kinds = Codebook.FIELD_BITS.size();
        Candidate[] best = new Candidate[bases.size() * kinds];
        workers.forEach(
                best.length,
                1,
                (_, i, _) -> best[i] = trial.bestLength(bases.get(i / kinds), Codebook.FIELD_BITS.get(i % kinds)));
        Candidate winner = Collections.min(List.of(best), Comparator.comparingDouble(Candidate::logCost));
        return winner.logCost() < StrictMath.log(trial.exactCost())
                ? Quantiser.fit(trial.sample(winner.basis(), FINAL_SAMPLE), winner.fieldBits(), winner.rowBytes())
                : null;
    }

    /** A byte a value. */
    static int longestRow(int dimension) {
        return BitUtil.align(dimension, BitUtil.CACHE_LINE_LENGTH);
    }

    private List<Basis> bases(PrincipalAxes axes) {
        int most = axes.directions().length;
        if (most == dimension) {
            return List.of(axes.basis(dimension, most, false));
        }
        return Arrays.stream(HEADS)
                .map(head -> Math.min(head, most))
                .distinct()
                .boxed()
                .flatMap(head -> Stream.of(axes.basis(dimension, head, true), axes.basis(dimension, head, false)))
                .toList();
    }

    private void findProbes(Workers workers) {
        List<double[]> queries = new ArrayList<>();
        for (int node : Probes.sample(points.rows(), STORED_PROBES)) {
            double[] point = points.newPoint();
            points.readPoint(node, point);
            if (metric == Metric.DOT) {
                space.stretch(point);
                Points.addScaled(point, space.centre(), 1 / space.unit());
            }
            queries.add(point);
        }
        Space origin = new Space(points.newPoint(), 1, 1, space.wideAxes());
        IntStream.range(0, RANDOM_PROBES).forEach(i -> queries.add(Probes.random(metric, origin, dimension, i)));
        if (metric == Metric.DOT) {
            queries.forEach(space::stretch);
            queries.forEach(Points::normalise);
        }
        Probe[] found = new Probe[queries.size()];
        workers.forEach(found.length, STORED_PROBES, (_, from, to) -> {
            List<TopK> answers = new BatchScan(points, metric, Space.identity(dimension))
                    .best(queries.subList(from, to), RANKS[RANKS.length - 1] + 1, points.rows(), node -> node);
            for (int i = from; i < to; i++) {
                TopK top = answers.get(i - from);
                found[i] = new Probe(
                        queries.get(i),
                        i < STORED_PROBES ? (1 - RANDOM_WEIGHT) / STORED_PROBES : RANDOM_WEIGHT / RANDOM_PROBES,
                        Arrays.stream(RANKS).map(top::row).toArray(),
                        Arrays.stream(RANKS)
                                .mapToDouble(rank -> top.score(rank) / (metric == Metric.DOT ? 1 : 2))
                                .toArray());
            }
        });
        probes.addAll(List.of(found));
    }

    private CoordinateSample sample(Basis basis, int most) {
        int[] nodes = Probes.sample(points.rows(), Math.min(most, SAMPLE_VALUES / dimension));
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

    /** Lengthens the code for as long as a perfect code of that length could still win. */
    private Candidate bestLength(Basis basis, int fieldBits) {
        CoordinateSample sample = sample(basis, TRIAL_SAMPLE);
        int line = BitUtil.CACHE_LINE_LENGTH;
        int longest = Math.min(longestRow(dimension), BitUtil.align(2 * basis.coordinates(), line));
        Candidate best = new Candidate(basis, fieldBits, line, Double.POSITIVE_INFINITY);
        // Longer codes than the first are tried only if they could give each coordinate of a tail a field.
        int first = basis.hasTail()
                ? Math.min(longest, BitUtil.align(dimension * fieldBits / Byte.SIZE / 2 + 1, line))
                : line;
        for (int rowBytes = first;
                rowBytes <= longest && StrictMath.log(cost(basis, fieldBits, rowBytes, 0)) < best.logCost();
                rowBytes = BitUtil.align(rowBytes + rowBytes / 4, line)) {
            double logCost = measure(Quantiser.fit(sample, fieldBits, rowBytes));
            best = logCost < best.logCost() ? new Candidate(basis, fieldBits, rowBytes, logCost) : best;
        }
        return best;
    }

    private double measure(Quantiser quantiser) {
        Codebook book = quantiser.book();
        int[] places = IntStream.range(0, RANKS.length).toArray();
        double[] point = points.newPoint();
        float[] scores = Scorer.newScores();
        double logCost = 0;
        try (Scratch scratch = new Scratch(folder)) {
            BitFieldCodes codes = new BitFieldCodes(
                    book,
                    scratch.bytes(BitFieldCodes.bytes(RANKS.length, book.rowBytes())),
                    scratch.bytes(BitFieldCodes.factorBytes(RANKS.length)));
            Scorer scorer = codes.newScorer(Space.identity(dimension));
            for (Probe probe : probes) {
                for (int place : places) {
                    points.readPoint(probe.nodes()[place], point);
                    quantiser.encode(point, codes, place);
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
        double walk = PER_MULTIPLICATION * basis.multiplications() + NODES * perNode;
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
