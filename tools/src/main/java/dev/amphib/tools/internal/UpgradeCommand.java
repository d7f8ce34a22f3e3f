package dev.amphib.tools.internal;

import dev.amphib.IndexBuilder;
import dev.amphib.IndexInfo;
import dev.amphib.MagIndex;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.flags.StoreFlag;
import dev.amphib.tools.internal.flags.ThreadFlag;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "upgrade",
        description =
                "Rebuilds an index in the current format, from its own vectors and ids. The file is replaced only once the new one is whole.")
final class UpgradeCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INDEX", description = "The index file.")
    private Path path;

    @Mixin
    private StoreFlag store;

    @Mixin
    private ThreadFlag threads;

    @Override
    public void run() {
        IndexBuilder builder = MagIndex.builder().threads(threads.count()).onProgress(new ProgressBar(console()));
        store.applyTo(builder);
        IndexInfo before = info();
        Interruption.onShutdown(() -> builder.upgrade(path));
        IndexInfo after = info();
        console()
                .note(String.format(
                        Locale.ROOT,
                        "upgraded %s from format %d, %,.1f MB, to format %d, %,.1f MB",
                        path,
                        before.formatVersion(),
                        before.fileBytes() / 1e6,
                        after.formatVersion(),
                        after.fileBytes() / 1e6));
        if (before.calibratedOnSample()) {
            console()
                    .note(
                            "it is now calibrated for queries of any kind; to tune it to yours again, run calibrate with your sample");
        }
    }

    private IndexInfo info() {
        try (MagIndex index = MagIndex.open(path)) {
            return index.info();
        }
    }
}
