package dev.amphib.tools.internal;

import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.RepairReport;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.flags.ThreadFlag;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "repair",
        description =
                "Writes a new catalogue of all that can be trusted in a damaged catalogue or index, and says what was lost.")
final class RepairCommand extends Subcommand {
    @Parameters(
            index = "0",
            paramLabel = "DAMAGED",
            description = "A catalogue's folder or an index file. It is only read.")
    private Path damaged;

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "FOLDER",
            description = "A new or empty folder.")
    private Path saved;

    @Mixin
    private ThreadFlag threads;

    @Override
    public void run() {
        CatalogueOptions options =
                CatalogueOptions.defaults().threads(threads.count()).onProgress(new ProgressBar(console()));
        Interruption.onShutdown(() -> {
            RepairReport report = Catalogue.repair(damaged, saved, options);
            report.findings().forEach(finding -> console().print("%s", finding));
            // An id may hold a line break, which must not start a line of the report.
            report.lostIds()
                    .forEach(id -> console()
                            .print(
                                    "lost: %s",
                                    id.replace("\\", "\\\\")
                                            .replace("\n", "\\n")
                                            .replace("\r", "\\r")));
            console().print("%s: %s", saved, report);
        });
    }
}
