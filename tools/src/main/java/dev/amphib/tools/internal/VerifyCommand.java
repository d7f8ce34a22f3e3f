package dev.amphib.tools.internal;

import dev.amphib.MagIndex;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "verify", description = "Checks every byte of an index, and the graph's invariants.")
final class VerifyCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INDEX", description = "The index file.")
    private Path path;

    @Override
    public void run() {
        try (MagIndex index = MagIndex.open(path)) {
            index.verify();
            console()
                    .print(
                            "%s: ok. All %d bytes match their checksums, and every vector is reachable",
                            path, index.info().fileBytes());
        }
    }
}
