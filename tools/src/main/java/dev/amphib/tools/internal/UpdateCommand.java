package dev.amphib.tools.internal;

import dev.amphib.AttributeType;
import dev.amphib.Catalogue;
import dev.amphib.Ids;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.UpdateFile;
import dev.amphib.tools.internal.console.Console;
import dev.amphib.tools.internal.flags.InputFlags;
import dev.amphib.tools.internal.flags.Literals;
import dev.amphib.tools.internal.flags.WhereFlag;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "update",
        description = "Changes some attributes of items in a catalogue, all or none. Their vectors stay as they are.")
final class UpdateCommand extends CatalogueCommand {
    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "FILE",
            description =
                    "Ids and new values, as CSV, JSON Lines, Parquet or Arrow. An empty cell or a null clears a value.")
    private @Nullable Path file;

    @Mixin
    private WhereFlag where;

    @Option(
            names = "--set",
            paramLabel = "NAME=VALUE",
            description = "With --where: a value for each item that passes. NULL clears it. May be repeated.")
    private Map<String, String> assignments = new LinkedHashMap<>();

    @Option(
            names = {"--type", "--types"},
            paramLabel = "NAME=TYPE",
            split = ",",
            description = "The type of a new attribute: integer, float, boolean, text, tags or time.")
    private Map<String, AttributeType> types = new LinkedHashMap<>();

    @Option(
            names = "--keep",
            paramLabel = "NAME",
            split = ",",
            description = "The columns of FILE to take. Default: all.")
    private List<String> kept = new ArrayList<>();

    @Mixin
    private InputFlags input;

    @Override
    public void run() {
        if (file == null ? !where.isGiven() || assignments.isEmpty() : where.isGiven() || !assignments.isEmpty()) {
            throw new IllegalArgumentException(
                    "give either FILE, or --where CONDITION and --set NAME=VALUE. For every item, use --where TRUE");
        }
        try (Catalogue catalogue = openExisting(folder, options())) {
            Set<String> before = catalogue.attributeTypes().keySet();
            long count = file == null
                    ? stoppably(() -> catalogue.updateWhere(where.checked(catalogue), values(catalogue)))
                    : updateFrom(file, catalogue);
            catalogue.attributeTypes().forEach((name, type) -> {
                if (!before.contains(name)) {
                    console().note("new attribute: " + name + " (" + Console.nameOf(type) + ")");
                }
            });
            finish(catalogue, "updated " + count + " rows");
        }
    }

    private long updateFrom(Path path, Catalogue catalogue) {
        ReadOptions options = ReadOptions.itemsOf(catalogue)
                .scratchFolder(folder)
                .attributeTypes(types)
                .keepColumns(kept);
        try (UpdateFile updates = UpdateFile.open(path, input.forMainFile(options, null))) {
            console().note("read " + updates.description());
            Ids unknown = stoppably(() -> catalogue.updateAll(updates.ids(), updates));
            warnOfUnknown(unknown);
            return (long) updates.size() - unknown.size();
        }
    }

    private Map<String, @Nullable Object> values(Catalogue catalogue) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        assignments.forEach((given, text) -> {
            String name = WhereFlag.find(given, catalogue.attributeTypes()).orElse(given.strip());
            AttributeType known = catalogue.attributeTypes().getOrDefault(name, AttributeType.UNKNOWN);
            values.put(
                    name,
                    Literals.parse(
                            name,
                            text.strip(),
                            known == AttributeType.UNKNOWN ? types.getOrDefault(name, known) : known));
        });
        return values;
    }
}
