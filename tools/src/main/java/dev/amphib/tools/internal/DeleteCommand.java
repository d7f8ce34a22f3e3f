package dev.amphib.tools.internal;

import dev.amphib.Catalogue;
import dev.amphib.io.IdFile;
import dev.amphib.io.ReadOptions;
import dev.amphib.tools.internal.flags.IndexSpelling;
import dev.amphib.tools.internal.flags.WhereFlag;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "delete", description = "Deletes items from a catalogue, all or none.")
final class DeleteCommand extends CatalogueCommand {
    @Option(names = "--ids", paramLabel = "FILE", description = "The ids to delete, one a line.")
    private @Nullable Path ids;

    @Mixin
    private WhereFlag where;

    @Option(names = "--encoding", paramLabel = "NAME", description = "The encoding of a file with no byte-order mark.")
    private @Nullable Charset encoding;

    @Override
    public void run() {
        if ((ids == null) != where.isGiven()) {
            throw new IllegalArgumentException("give either --ids FILE or --where CONDITION");
        }
        try (Catalogue catalogue = openExisting(folder, options());
                IdFile file = ids == null
                        ? null
                        : IdFile.open(
                                ids,
                                encoding == null
                                        ? ReadOptions.vectors()
                                        : ReadOptions.vectors().encoding(encoding))) {
            IndexSpelling listed =
                    file == null ? null : IndexSpelling.of(catalogue).apply(file);
            if (file != null && listed != null) {
                listed.report(file.description(), console());
            }
            finish(
                    catalogue,
                    "deleted "
                            + (listed == null
                                    ? catalogue.deleteWhere(where.checked(catalogue))
                                    : catalogue.delete(listed))
                            + " rows");
        }
    }
}
