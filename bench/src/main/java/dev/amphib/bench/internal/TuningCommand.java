package dev.amphib.bench.internal;

import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.bench.internal.inputs.HardInput;
import dev.amphib.datasets.DataSet;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "tuning",
        description = "Checks recall targets on queries that calibration never saw, and their work against the best"
                + " fixed ef. With no set, checks made-up inputs that are hard for a fixed ef.")
final class TuningCommand implements Callable<Integer> {
    private static final List<Double> TARGETS = List.of(0.9, 0.95, 0.99, 0.999);
    private static final List<Integer> DEPTHS = List.of(1, 10, 100);
    private static final int RANDOM_QUERIES = 2000;

    @Parameters(paramLabel = "SET", arity = "0..*")
    private List<String> names = new ArrayList<>();

    @Option(names = "--sample", description = "Calibrate on the set's sample queries, if it has any.")
    private boolean withSample;

    @Option(names = "--index", paramLabel = "FILE", description = "Measure this index of the set, and build none.")
    private @Nullable Path prebuilt;

    /** @param hindsight the work of the least fixed ef that meets the target on the real queries */
    private record Cell(int k, double target, Evaluation.Quality real, double hindsight, Evaluation.Quality random) {
        double workRatio() {
            return real.scored() / hindsight;
        }

        List<String> row() {
            return List.of(
                    Integer.toString(k),
                    Double.toString(target),
                    Page.figure(real.recall(), 4),
                    Page.figure(real.worstPercent(), 2),
                    Page.figure(real.scored(), 0),
                    Page.figure(hindsight, 0),
                    Page.figure(workRatio() > 0 ? workRatio() : Double.NaN, 2),
                    Integer.toString(real.scans()),
                    Page.figure(random.recall(), 3),
                    Page.figure(random.scored(), 0));
        }
    }

    @Override
    public Integer call() throws IOException {
        Page page = new Page("Tuning");
        if (names.isEmpty()) {
            reportHardInputs(page);
            return 0;
        }
        List<Cell> all = new ArrayList<>();
        for (String name : names) {
            List<Cell> cells = measure(DataSet.named(name));
            page.heading(name);
            page.table(
                    List.of(
                            "k",
                            "target",
                            "recall",
                            "worst 1%",
                            "scored",
                            "best fixed ef",
                            "ratio",
                            "scans",
                            "random: recall",
                            "random: scored"),
                    cells.stream().map(Cell::row).toList());
            summarise(page, name, cells);
            all.addAll(cells);
        }
        if (names.size() > 1) {
            summarise(page, "all sets", all);
        }
        return 0;
    }

    /** Leaves out the cells that no fixed ef reaches. */
    private static void summarise(Page page, String name, List<Cell> cells) {
        double meanLog = cells.stream()
                .mapToDouble(cell -> Math.log(cell.workRatio()))
                .filter(Double::isFinite)
                .average()
                .orElse(Double.NaN);
        page.paragraph(
                "Work over the best fixed ef's, geometric mean, " + name + ": " + Page.figure(Math.exp(meanLog), 2));
    }

    private List<Cell> measure(DataSet set) {
        try (Workload workload = new Workload(set);
                MagIndex index = MagIndex.open(prebuilt == null ? workload.index(withSample) : prebuilt)) {
            Vectors random = Vectors.of(HardInput.normal(RANDOM_QUERIES, index.dimension(), 1));
            GroundTruth randomTruth = Evaluation.scan(index, random, DEPTHS.getLast());
            return DEPTHS.parallelStream()
                    .flatMap(k -> measure(k, workload.evaluate(index), new Evaluation(index, random, randomTruth)))
                    .toList();
        }
    }

    private static Stream<Cell> measure(int k, Evaluation real, Evaluation random) {
        IntFunction<Evaluation.Quality> byEf = Workload.byEf(real, k, options -> options);
        return TARGETS.stream()
                .map(target -> new Cell(
                        k,
                        target,
                        real.quality(k, SearchOptions.recall(target)),
                        Workload.workAt(byEf, k, target, Double.POSITIVE_INFINITY),
                        random.quality(k, SearchOptions.recall(target))));
    }

    private static void reportHardInputs(Page page) throws IOException {
        Path folder = Files.createTempDirectory("amphib-tuning");
        List<List<String>> rows = new ArrayList<>();
        try {
            for (HardInput input : HardInput.all()) {
                Evaluation.Quality quality = input.measure(folder.resolve("hard.mag"), 10, SearchOptions.recall(0.99));
                rows.add(List.of(
                        input.name(),
                        input.metric().name().toLowerCase(Locale.ROOT),
                        Page.figure(quality.recall(), 4),
                        quality.nothingRight() + " of " + input.queries().size(),
                        Page.figure(quality.scored(), 0),
                        Integer.toString(quality.scans())));
            }
        } finally {
            Files.delete(folder);
        }
        page.heading("Made-up inputs, at k = 10 and a target of 0.99");
        page.table(List.of("input", "metric", "recall", "nothing right", "scored", "scans"), rows);
    }
}
