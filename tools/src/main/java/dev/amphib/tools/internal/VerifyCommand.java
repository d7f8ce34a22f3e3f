package dev.amphib.tools.internal;

import dev.amphib.Catalogue;
import dev.amphib.MagIndex;
import dev.amphib.tools.internal.flags.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "verify", description = "Checks every byte of an index, and the graph's invariants.")
final class VerifyCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INDEX", description = "An index file, a catalogue, or a folder of shards.")
    private Path path;

    @Override
    public void run() {
        if (Files.isDirectory(path)) {
            try (Catalogue catalogue = Folders.read(path)) {
                catalogue.verify();
                console()
                        .print(
                                "%s: ok. Every file matches its checksums, and no id is live twice: %s",
                                path, catalogue.info());
            }
            return;
        }
        try (MagIndex index = MagIndex.open(path)) {
            index.verify();
            console()
                    .print(
                            "%s: ok. All %d bytes match their checksums, and every vector is reachable",
                            path, index.info().fileBytes());
        }
    }
}
