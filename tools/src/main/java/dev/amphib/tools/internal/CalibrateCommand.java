package dev.amphib.tools.internal;

import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.IndexBuilder;
import dev.amphib.MagIndex;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.flags.QueryFlags;
import dev.amphib.tools.internal.flags.ThreadFlag;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "calibrate",
        description =
                "Calibrates an index again, without a rebuild. The file is replaced only once the new one is whole.")
final class CalibrateCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INDEX", description = "An index file or a catalogue.")
    private Path index;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "QUERIES",
            description = "About a thousand real queries. Default: calibrate for queries of any kind.")
    private @Nullable Path queries;

    @Mixin
    private ThreadFlag threads;

    @Mixin
    private QueryFlags reading;

    @Override
    public void run() {
        if (Files.isDirectory(index)) {
            calibrateCatalogue();
            return;
        }
        IndexBuilder builder = MagIndex.builder().threads(threads.count()).onProgress(new ProgressBar(console()));
        if (queries == null) {
            Interruption.onShutdown(() -> builder.recalibrate(index));
            console().note("calibrated " + index + " for queries of any kind");
            return;
        }
        try (VectorFile sample = open(queries)) {
            Interruption.onShutdown(() -> builder.recalibrate(index, sample));
            console().note("calibrated " + index + " on " + sample.name());
        }
    }

    private void calibrateCatalogue() {
        try (Catalogue catalogue = CatalogueCommand.openExisting(
                        index,
                        CatalogueOptions.defaults().threads(threads.count()).onProgress(new ProgressBar(console())));
                VectorFile sample = queries == null ? null : reading.open(queries, catalogue.dimension(), console())) {
            Interruption.onShutdown(sample == null ? catalogue::calibrate : () -> catalogue.calibrate(sample));
            console()
                    .note("calibrated " + index
                            + (sample == null ? " for queries of any kind" : " on " + sample.name()));
        }
    }

    /** The index must not stay mapped while it is replaced. */
    private VectorFile open(Path sample) {
        try (MagIndex opened = MagIndex.open(index)) {
            return reading.open(sample, opened.dimension(), console());
        }
    }
}
