package dev.amphib.tools.internal;

import dev.amphib.AmphibException;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.Ids;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.flags.ThreadFlag;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** What the commands that write to a catalogue have in common. */
abstract class CatalogueCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "CATALOGUE", description = "The catalogue's folder.")
    Path folder;

    @Mixin
    private ThreadFlag threads;

    final CatalogueOptions options() {
        return CatalogueOptions.defaults().threads(threads.count()).onProgress(new ProgressBar(console()));
    }

    /** Opens for writing, but never makes a new one. */
    static Catalogue openExisting(Path folder, CatalogueOptions options) {
        Catalogue.read(folder).close();
        return Catalogue.open(folder, options);
    }

    /** Warns of ids that a write has passed over. */
    final void warnOfUnknown(Ids unknown) {
        if (unknown.size() > 0) {
            console()
                    .note("warning: " + unknown.name() + ": " + unknown.size() + " unknown "
                            + (unknown.size() == 1 ? "id" : "ids") + " ignored; the first is \"" + unknown.get(0)
                            + "\" on " + unknown.placeOf(0));
        }
    }

    /** Runs a long write, which ends cleanly if the program is stopped. */
    static <T> T stoppably(Supplier<T> write) {
        AtomicReference<@Nullable T> result = new AtomicReference<>();
        Interruption.onShutdown(() -> result.set(write.get()));
        return Objects.requireNonNull(result.get());
    }

    /** Says what was done, which is safe by now, and does the merges that it has made due. */
    final void finish(Catalogue catalogue, String done) {
        console().note(done + "; " + folder + " has " + catalogue.size() + " live rows");
        try {
            Interruption.onShutdown(catalogue::awaitMerges);
        } catch (AmphibException e) {
            console().note("warning: the change is saved, but " + e.getMessage());
        }
    }
}
