package dev.amphib.tools.internal;

import dev.amphib.Searchable;
import dev.amphib.io.ItemExport;
import dev.amphib.tools.internal.flags.Arguments;
import dev.amphib.tools.internal.flags.Folders;
import dev.amphib.tools.internal.flags.WhereFlag;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Writes items with their ids, vectors and attributes, as add reads them back.")
final class ExportCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INDEX", description = "An index file, a catalogue, or a folder of shards.")
    private Path path;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            required = true,
            description = "A .parquet, .jsonl or .csv file.")
    private Path output;

    @Mixin
    private WhereFlag where;

    @Override
    public void run() {
        Arguments.checkDistinct(output, path);
        try (Searchable items = Folders.open(path)) {
            console().note("wrote " + ItemExport.write(items, where.checked(items), output) + " rows to " + output);
        }
    }
}
