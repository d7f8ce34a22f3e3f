package dev.amphib.tools.internal;

import dev.amphib.AttributeType;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueInfo;
import dev.amphib.IndexInfo;
import dev.amphib.MagIndex;
import dev.amphib.tools.internal.console.Console;
import dev.amphib.tools.internal.flags.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "info", description = "Describes an index or a catalogue.")
final class InfoCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INDEX", description = "An index file, a catalogue, or a folder of shards.")
    private Path path;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public void run() {
        if (json) {
            console().printJson(out -> InfoJson.write(path, out));
            return;
        }
        if (Files.isDirectory(path)) {
            describeFolder();
            return;
        }
        try (MagIndex index = MagIndex.open(path)) {
            IndexInfo info = index.info();
            Console out = console();
            out.print("format version    %d%s", info.formatVersion(), noteOnFormat(info.formatVersion()));
            out.print("vectors           %d (%d distinct)", index.size(), info.distinctVectors());
            out.print("dimension         %d", index.dimension());
            out.print("metric            %s", Console.nameOf(index.metric()));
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
            out.print("cells             %d", info.formatVersion() < 3 ? 0 : info.entryPoints());
            out.print("stored as         %s", info.storage().name().toLowerCase(Locale.ROOT));
            out.print("walks on          %s", info.describeCodes());
            out.print("SIMD              %s", info.simdBits() == 0 ? "none (scalar)" : info.simdBits() + " bits");
            out.print(
                    "calibrated on     %d %s",
                    info.calibrationQueries(),
                    info.calibratedOnSample() ? "sample queries" : "stand-ins of several kinds");
            for (int k : new int[] {1, 10, 100}) {
                for (double recall : new double[] {0.95, 0.99}) {
                    out.print("  k %-3d at %.2f   %s", k, recall, info.describePlan(k, recall));
                }
            }
            printAttributes(info.attributes());
            out.print("file              %d bytes", info.fileBytes());
            info.sectionBytes().forEach((section, bytes) -> out.print("  %-15s %d", section, bytes));
        }
    }

    private void printAttributes(Map<String, AttributeType> attributes) {
        if (!attributes.isEmpty()) {
            console().print("attributes        %d", attributes.size());
            attributes.forEach((name, type) ->
                    console().print("  %-15s %s", name.replaceAll("\\p{Cntrl}", "?"), Console.nameOf(type)));
        }
    }

    private void describeFolder() {
        try (Catalogue catalogue = Folders.read(path)) {
            CatalogueInfo info = catalogue.info();
            Console out = console();
            if (Folders.shardsIn(path).isEmpty()) {
                out.print("catalogue format  %d", info.formatVersion());
            }
            out.print("live rows         %d", info.liveRows());
            out.print("deleted rows      %d", info.deletedRows());
            out.print("only in the log   %d", info.unflushedRows());
            out.print("dimension         %d", catalogue.dimension());
            out.print("metric            %s", Console.nameOf(catalogue.metric()));
            printAttributes(catalogue.attributeTypes());
            if (!catalogue.labels().isEmpty()) {
                out.print("labels            %d", catalogue.labels().size());
                catalogue
                        .labels()
                        .forEach(
                                (name, value) -> out.print("  %s", (name + "=" + value).replaceAll("\\p{Cntrl}", "?")));
            }
            out.print("segments          %d", info.segments().size());
            info.segments().forEach(segment -> out.print("  %s", segment));
            out.print("disk use          %d bytes", info.diskBytes());
        }
    }

    private static String noteOnFormat(int version) {
        return switch (version) {
            case 1 -> " (scanned whole, until 'amphib upgrade')";
            case 2 -> " (up to twice as slow, and may miss the recall on unusual queries, until 'amphib upgrade')";
            default -> "";
        };
    }
}
