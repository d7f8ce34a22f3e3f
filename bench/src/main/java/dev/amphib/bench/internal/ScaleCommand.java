package dev.amphib.bench.internal;

import dev.amphib.datasets.DataSet;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "scale", description = "Builds the first tenth of a set and all of it, and compares their costs.")
final class ScaleCommand implements Runnable {
    @Parameters(paramLabel = "SET", defaultValue = "fashion-10m", description = "Default: fashion-10m.")
    private String name;

    @Option(names = "--reuse", description = "Search the indexes of an earlier run, without building.")
    private boolean reuse;

    @Override
    public void run() {
        try (Workload workload = new Workload(DataSet.named(name))) {
            List<Growth.Step> steps = Growth.measure(workload, reuse, workload.base.size() / 10, workload.base.size());
            new Page("Scale")
                    .table(
                            List.of(
                                    "rows",
                                    "build, s",
                                    "of which calibration",
                                    "file, MB",
                                    "open, ms",
                                    "asking for 0.95",
                                    "smallest ef for 0.95"),
                            steps.stream()
                                    .map(step -> List.of(
                                            Page.figure(step.rows(), 0),
                                            Page.figure(step.buildSeconds(), 1),
                                            Page.figure(step.calibrationSeconds(), 1),
                                            Page.figure(step.fileBytes() / 1e6, 0),
                                            Page.figure(step.openMillis(), 2),
                                            describe(step.asked()),
                                            describe(step.byEf())))
                                    .toList());
            Bench.CONSOLE.note("the whole index is " + steps.getLast().index());
        }
    }

    private static String describe(Growth.Search search) {
        return String.format(
                Locale.ROOT, "%.1f us, %.0f scored, recall %.3f", search.micros(), search.scored(), search.recall());
    }
}
