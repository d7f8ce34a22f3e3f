package dev.amphib.tools.internal;

import dev.amphib.Catalogue;
import dev.amphib.Ids;
import dev.amphib.Replacement;
import dev.amphib.io.IdFile;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.flags.InputFlags;
import dev.amphib.tools.internal.flags.MatrixFlag;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "replace-vectors",
        description = "Gives every item of a catalogue a new model's vector, in one step, and keeps its attributes.")
final class ReplaceVectorsCommand extends CatalogueCommand {
    @Parameters(
            index = "1",
            paramLabel = "VECTORS",
            description = "The new vectors, of any dimension, in any supported format; - for standard input.")
    private Path vectors;

    @Option(
            names = "--ids",
            paramLabel = "FILE",
            description = "An id for each vector, one a line or in a .npy array. Replaces any ids in VECTORS.")
    private @Nullable Path idFile;

    @Option(
            names = "--label",
            paramLabel = "NAME=VALUE",
            description = "A label to write with the vectors, such as model=v42. May be repeated.")
    private Map<String, String> labels = new LinkedHashMap<>();

    @Option(
            names = "--drop-missing",
            description = "Delete the items that have no new vector. Otherwise they are counted, and nothing changes.")
    private boolean dropsMissing;

    @Option(
            names = "--add-new",
            description =
                    "Add an item for each id that the catalogue lacks, with the columns that are named as its attributes.")
    private boolean addsNew;

    @Mixin
    private MatrixFlag matrix;

    @Mixin
    private InputFlags input;

    @Override
    public void run() {
        try (Catalogue catalogue = openExisting(folder, options())) {
            ReadOptions reading = ReadOptions.itemsOf(catalogue).scratchFolder(folder);
            try (VectorFile model = input.open(vectors, reading, matrix.name(), console());
                    IdFile listed = idFile == null
                            ? null
                            : IdFile.open(idFile, input.forAnyFile(reading, null), model.size())) {
                Ids ids = listed != null ? listed : model.ids().orElseThrow(() -> AddCommand.lacksIds(model));
                Replacement replacement = new Replacement(ids, model);
                labels.forEach(replacement::label);
                if (addsNew) {
                    model.attributes().ifPresentOrElse(replacement::addNew, replacement::addNew);
                }
                long before = catalogue.size();
                long added = !addsNew
                        ? 0
                        : IntStream.range(0, ids.size())
                                .filter(row -> catalogue.vectorOf(ids.get(row)).isEmpty())
                                .count();
                warnOfUnknown(stoppably(
                        () -> catalogue.replaceVectors(dropsMissing ? replacement.dropMissing() : replacement)));
                long replaced = catalogue.size() - added;
                finish(
                        catalogue,
                        "replaced " + replaced + " vectors, " + (addsNew ? "added " + added + " rows, " : "")
                                + "and dropped " + (before - replaced) + " rows");
            }
        }
    }
}
