package dev.amphib.tools.internal;

import dev.amphib.Catalogue;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.Vectors;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.Console;
import dev.amphib.tools.internal.flags.Arguments;
import dev.amphib.tools.internal.flags.GraphFlags;
import dev.amphib.tools.internal.flags.QueryFlags;
import dev.amphib.tools.internal.flags.WalkFlags;
import dev.amphib.tools.internal.measure.Chart;
import dev.amphib.tools.internal.measure.Evaluation;
import dev.amphib.tools.internal.measure.Truth;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "eval", description = "Measures recall and queries a second, on one warmed-up thread.")
final class EvalCommand extends Subcommand {
    private static final Duration TIMED = Duration.ofSeconds(1);

    private static final List<Double> DRAWN_RECALLS = List.of(0.8, 0.9, 0.95, 0.98, 0.99, 0.999);
    private static final int PROBES = 10;
    private static final double LEAST_AGREEMENT = 0.9;

    @Mixin
    private WalkFlags walk;

    @Parameters(index = "1", paramLabel = "QUERIES", description = "The queries.")
    private Path queries;

    @Option(names = "--recall", paramLabel = "R", split = ",", description = "The recalls to ask for. Default: 0.95.")
    private List<Double> recalls = new ArrayList<>();

    @Option(names = "--ef", paramLabel = "N", split = ",", description = "The pool sizes to try.")
    private List<Integer> efs = new ArrayList<>();

    @Option(
            names = "--truth",
            paramLabel = "FILE",
            description = "Each query's true rows, best first. Default: those in QUERIES, or else an exact scan.")
    private @Nullable Path truth;

    @Option(
            names = "--truth-matrix",
            paramLabel = "NAME",
            description = "Which of a file's several matrices holds the truth.")
    private @Nullable String truthMatrix;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Option(
            names = "--html",
            paramLabel = "FILE",
            description =
                    "Also write a page that draws recall against speed. With no --recall or --ef, it tries recalls from 0.8 to 0.999.")
    private @Nullable Path html;

    @Mixin
    private QueryFlags reading;

    private record Setting(@Nullable Double target, SearchOptions options) {}

    record Point(@Nullable Double target, Evaluation.Quality quality, double speed) {}

    @Override
    public void run() {
        Arguments.checkDistinct(html, walk.path, queries, truth);
        int k = walk.k();
        List<Setting> settings = new ArrayList<>();
        efs.forEach(ef -> settings.add(new Setting(null, walk.options(ef, null, false, console()))));
        (efs.isEmpty() && recalls.isEmpty()
                        ? (html == null ? List.of(WalkFlags.DEFAULT_RECALL) : DRAWN_RECALLS)
                        : recalls)
                .forEach(recall -> settings.add(new Setting(recall, walk.options(null, recall, false, console()))));
        try (Searchable index = walk.open();
                VectorFile asked = reading.open(queries, index.dimension(), console())) {
            Vectors joined = walk.rank.queriesOf(asked);
            Evaluation evaluation = new Evaluation(index, joined, truth(index, asked, k));
            List<Point> points = settings.stream()
                    .map(setting -> {
                        List<SearchOptions> options =
                                walk.rank.atPage(walk.applyTo(setting.options(), index), index, joined, k);
                        return new Point(
                                setting.target(),
                                evaluation.quality(k, options::get),
                                evaluation.speed(k, options, TIMED));
                    })
                    .toList();
            if (json) {
                printJson(k, joined.size(), points);
            } else {
                printTable(points);
                points.forEach(point -> noteSpread(point, joined.size()));
            }
            if (html != null) {
                Chart.save(
                        html,
                        EvalPage.of(
                                walk.path.getFileName() + ", k = " + k,
                                (index instanceof MagIndex file ? file.info() : ((Catalogue) index).info()) + "; "
                                        + joined.size() + " queries",
                                points));
            }
        }
    }

    private Truth truth(Searchable searched, VectorFile asked, int k) {
        if (searched instanceof MagIndex file && !walk.where.isGiven() && !walk.rank.isGiven()) {
            return Truth.ofRows(file, asked, rowsOfTruth(file, asked, Math.min(k, file.size())));
        }
        if (truth != null || truthMatrix != null) {
            throw new IllegalArgumentException(
                    "--truth holds row numbers of all the vectors, so it suits neither --where nor a folder, nor another ranking. Leave it out");
        }
        SearchOptions exact = walk.applyTo(SearchOptions.exact(), searched);
        console().note("computing the truth by exact scan");
        Vectors joined = walk.rank.queriesOf(asked);
        return Truth.ofScores(
                searched.searchAll(joined, k, walk.rank.atPage(exact, searched, joined, k)::get), searched.metric());
    }

    private GroundTruth rowsOfTruth(MagIndex index, VectorFile asked, int depth) {
        Path path = truth != null
                ? truth
                : (asked.hasTruth() || truthMatrix != null) && Files.isRegularFile(queries) ? queries : null;
        GroundTruth stored = path == null ? null : storedTruth(path, index, asked, depth);
        if (stored != null) {
            return stored;
        }
        console().note("computing the truth by exact scan");
        return Evaluation.scan(index, asked, depth);
    }

    /** Few files say which metric their truth is for, so a few queries are checked against a scan too. */
    private @Nullable GroundTruth storedTruth(Path path, MagIndex index, Vectors asked, int depth) {
        String metric = Console.nameOf(index.metric());
        try (VectorFile file = VectorFile.open(path, reading.input.forAnyFile(ReadOptions.truth(), truthMatrix))) {
            Optional<String> other =
                    file.declaredMetric().filter(declared -> !GraphFlags.agrees(declared, index.metric()));
            if (other.isPresent()) {
                console()
                        .note(path + ": its neighbors are for the " + other.get() + " metric, but the index's is "
                                + metric + ", so they are not used");
                return null;
            }
            if (truth == null && file.dimension() < depth) {
                console()
                        .note(path + ": it has only " + file.dimension()
                                + " neighbors for each query, so they are not used");
                return null;
            }
            GroundTruth stored = GroundTruth.read(file, asked.size(), depth, index.size());
            Vectors probes = Vectors.of(Math.min(PROBES, asked.size()), asked.dimension(), asked::read);
            if (new Evaluation(index, probes, stored)
                            .quality(depth, SearchOptions.exact())
                            .recall()
                    < LEAST_AGREEMENT) {
                console()
                        .note("warning: " + path + ": its neighbors are not the best by the index's metric, " + metric);
                if (truth == null && file.declaredMetric().isEmpty()) {
                    return null;
                }
            }
            console().note("read truth from " + file.description());
            return stored;
        }
    }

    private void printTable(List<Point> points) {
        console().print("%8s %8s %8s %12s %10s", "target", "ef", "recall", "qps", "scored");
        for (Point point : points) {
            Evaluation.Quality quality = point.quality();
            console()
                    .print(
                            "%8s %8s %8.4f %12.0f %10.0f",
                            point.target() == null ? "-" : point.target(),
                            quality.ef() == 0 ? "scan" : quality.ef(),
                            quality.recall(),
                            point.speed(),
                            quality.scored());
        }
    }

    /** Programs read the table's five columns, so this stays out of it. */
    private void noteSpread(Point point, int count) {
        Evaluation.Quality quality = point.quality();
        console()
                .note(String.format(
                        Locale.ROOT,
                        "%s: the worst 1%% of the queries have recall %.4f; %d of %d got nothing right%s",
                        point.target() != null
                                ? "target " + point.target()
                                : quality.ef() == 0 ? "scan" : "ef " + quality.ef(),
                        quality.worstPercent(),
                        quality.nothingRight(),
                        count,
                        quality.cutShort() == 0 ? "" : "; --max-scored cut " + quality.cutShort() + " short"));
    }

    private void printJson(int k, int count, List<Point> points) {
        console().printJson(out -> {
            out.writeNumberField("k", k);
            out.writeNumberField("queries", count);
            out.writeArrayFieldStart("points");
            for (Point point : points) {
                out.writeStartObject();
                Double target = point.target();
                if (target != null) {
                    out.writeNumberField("target", target);
                }
                out.writeNumberField("ef", point.quality().ef());
                out.writeNumberField("recall", point.quality().recall());
                out.writeNumberField("qps", point.speed());
                out.writeNumberField("scored", point.quality().scored());
                out.writeNumberField("worst_1_percent", point.quality().worstPercent());
                out.writeNumberField("nothing_right", point.quality().nothingRight());
                out.writeNumberField("cut_short", point.quality().cutShort());
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }
}
