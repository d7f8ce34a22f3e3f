package dev.amphib.tools.internal;

import dev.amphib.IndexInfo;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "info", description = "Describes an index.")
final class InfoCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INDEX", description = "The index file.")
    private Path path;

    static String nameOf(Metric metric) {
        return metric.name().toLowerCase(Locale.ROOT);
    }

    @Override
    public void run() {
        try (MagIndex index = MagIndex.open(path)) {
            IndexInfo info = index.info();
            Console out = console();
            out.print("format version    %d", info.formatVersion());
            out.print("vectors           %d (%d distinct)", index.size(), info.distinctVectors());
            out.print("dimension         %d", index.dimension());
            out.print("metric            %s", nameOf(index.metric()));
            out.print(
                    "ids               %s",
                    !info.hasIds() ? "row numbers" : info.hasIntegerIds() ? "integers" : "text");
            out.print(
                    "Euclidean edges   mean degree %.1f, at most %d",
                    info.meanEuclideanDegree(), info.euclideanEdges());
            out.print(
                    "dominator edges   mean degree %.1f, at most %d",
                    info.meanDominatorDegree(), info.dominatorEdges());
            out.print("build pool        %d", info.buildPool());
            out.print("entry points      %d", info.entryPoints());
            out.print("stored as         %s", info.storage().name().toLowerCase(Locale.ROOT));
            out.print("walks on          %s", info.describeCodes());
            out.print("SIMD              %s", info.simdBits() == 0 ? "none (scalar)" : info.simdBits() + " bits");
            out.print(
                    "calibrated on     %d %s",
                    info.calibrationQueries(), info.calibratedOnSample() ? "sample queries" : "base vectors");
            for (int k : new int[] {1, 10, 100}) {
                for (double recall : new double[] {0.95, 0.99}) {
                    out.print("  k %-3d at %.2f   %s", k, recall, info.describePlan(k, recall));
                }
            }
            out.print("file              %d bytes", info.fileBytes());
            info.sectionBytes().forEach((section, bytes) -> out.print("  %-15s %d", section, bytes));
        }
    }
}
