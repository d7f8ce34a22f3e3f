package dev.amphib.bench.internal;

import dev.amphib.datasets.DataSet;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "scale", description = "Builds the first tenth of a set and all of it, and compares their costs.")
final class ScaleCommand implements Runnable {
    @Parameters(paramLabel = "SET", defaultValue = "fashion-10m", description = "Default: fashion-10m.")
    private String name;

    @Override
    public void run() {
        try (Workload workload = new Workload(DataSet.named(name))) {
            List<Growth.Step> steps = Growth.measure(workload, workload.base.size() / 10, workload.base.size());
            new Page("Scale")
                    .table(
                            List.of(
                                    "rows",
                                    "build, s",
                                    "of which calibration",
                                    "file, MB",
                                    "open, ms",
                                    "scored",
                                    "query, us"),
                            steps.stream()
                                    .map(step -> List.of(
                                            Page.figure(step.rows(), 0),
                                            Page.figure(step.buildSeconds(), 1),
                                            Page.figure(step.calibrationSeconds(), 1),
                                            Page.figure(step.fileBytes() / 1e6, 0),
                                            Page.figure(step.openMillis(), 2),
                                            Page.figure(step.scored(), 0),
                                            Page.figure(step.micros(), 1)))
                                    .toList());
            Bench.CONSOLE.note("the whole index is " + steps.getLast().index());
        }
    }
}
