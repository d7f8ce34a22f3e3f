package dev.amphib.tools.internal;

import dev.amphib.AmphibException;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.flags.ThreadFlag;
import java.nio.file.Path;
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
