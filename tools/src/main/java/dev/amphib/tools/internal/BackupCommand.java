package dev.amphib.tools.internal;

import dev.amphib.Catalogue;
import dev.amphib.tools.internal.console.Interruption;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "backup", description = "Copies one consistent state of a catalogue, even while it is written.")
final class BackupCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "CATALOGUE", description = "The catalogue's folder.")
    private Path folder;

    @Parameters(
            index = "1",
            paramLabel = "FOLDER",
            description = "A new or empty folder, or an earlier backup, which gets only what is new.")
    private Path target;

    @Override
    public void run() {
        try (Catalogue catalogue = Catalogue.read(folder)) {
            Interruption.onShutdown(() -> catalogue.backUp(target));
            console().note("copied " + folder + " to " + target);
        }
    }
}
