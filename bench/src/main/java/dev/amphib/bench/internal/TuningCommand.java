package dev.amphib.bench.internal;

import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.datasets.DataSet;
import dev.amphib.tools.internal.Evaluation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "tuning",
        description =
                "Checks recall targets on queries that calibration never saw, and their work against a sweep of R, alpha, m and entry points.")
final class TuningCommand implements Runnable {
    private static final double[] TARGETS = {0.9, 0.95, 0.99};
    private static final int[] SWEPT_KS = {1, 10, 100};

    @Parameters(paramLabel = "SET", arity = "1..*")
    private List<String> names = new ArrayList<>();

    private static final class Cell {
        final int k;
        final Evaluation.Quality tuned;
        final double recall;
        double leastWork;

        Cell(int k, double target, Evaluation.Quality tuned) {
            this.k = k;
            this.tuned = tuned;
            // Overshoot counts against the tuning; falling short earns it nothing.
            this.recall = Math.min(target, tuned.recall());
            this.leastWork = tuned.scored();
        }
    }

    @Override
    public void run() {
        Page page = new Page("Tuning");
        for (String name : names) {
            try (Workload workload = new Workload(DataSet.named(name));
                    MagIndex index = MagIndex.open(workload.index())) {
                page.heading(name);
                Evaluation evaluation = workload.evaluate(index);
                List<Cell> cells = new ArrayList<>();
                for (double target : TARGETS) {
                    Arrays.stream(SWEPT_KS)
                            .forEach(k -> cells.add(
                                    new Cell(k, target, evaluation.quality(k, SearchOptions.recall(target)))));
                }
                sweep(workload, cells);
                List<List<String>> rows = new ArrayList<>();
                for (int i = 0; i < TARGETS.length; i++) {
                    SearchOptions options = SearchOptions.recall(TARGETS[i]);
                    List<String> row = new ArrayList<>(List.of(Double.toString(TARGETS[i])));
                    cells.subList(i * SWEPT_KS.length, (i + 1) * SWEPT_KS.length)
                            .forEach(cell -> row.add(Page.figure(cell.tuned.recall(), 3) + " ("
                                    + Page.figure(cell.tuned.scored() / cell.leastWork, 2) + ")"));
                    row.add(Page.figure(
                            IntStream.rangeClosed(2, 100)
                                    .parallel()
                                    .mapToDouble(k -> workload.evaluate(index)
                                            .quality(k, options)
                                            .recall())
                                    .min()
                                    .orElseThrow(),
                            3));
                    rows.add(row);
                }
                page.table(
                        List.of(
                                "target",
                                "k = 1: recall (work / best)",
                                "k = 10",
                                "k = 100",
                                "lowest recall, k from 2 to 100"),
                        rows);
            }
        }
    }

    private static void sweep(Workload workload, List<Cell> cells) {
        for (int euclidean : new int[] {32, 24, 16, 12, 8}) {
            for (int dominators : new int[] {16, 8, 4, 0}) {
                try (MagIndex index = MagIndex.open(
                        workload.index(), euclidean + dominators, (double) dominators / (euclidean + dominators))) {
                    Arrays.stream(SWEPT_KS).parallel().forEach(k -> sweep(workload.evaluate(index), k, cells));
                }
            }
        }
    }

    private static void sweep(Evaluation evaluation, int k, List<Cell> cells) {
        for (int[] entriesAndSteps : new int[][] {{4, 0}, {16, 0}, {64, 0}, {256, 0}, {4, 4}}) {
            var byEf = Workload.byEf(
                    evaluation,
                    k,
                    options -> options.entryPoints(entriesAndSteps[0]).euclideanSteps(entriesAndSteps[1]));
            cells.stream()
                    .filter(cell -> cell.k == k)
                    .forEach(cell -> cell.leastWork =
                            Math.min(cell.leastWork, Workload.workAt(byEf, k, cell.recall, cell.leastWork)));
        }
    }
}
