package dev.amphib.tools.internal;

import dev.amphib.Searchable;
import dev.amphib.tools.internal.flags.Folders;
import dev.amphib.tools.internal.flags.WhereFlag;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "count", description = "Prints the number of items, or of those that pass a condition.")
final class CountCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INDEX", description = "An index file, a catalogue, or a folder of shards.")
    private Path path;

    @Mixin
    private WhereFlag where;

    @Override
    public void run() {
        try (Searchable items = Folders.open(path)) {
            console().print("%d", where.isGiven() ? items.count(where.checked(items)) : items.count());
        }
    }
}
