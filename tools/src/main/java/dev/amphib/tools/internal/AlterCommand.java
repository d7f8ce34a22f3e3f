package dev.amphib.tools.internal;

import dev.amphib.Alteration;
import dev.amphib.AttributeType;
import dev.amphib.Catalogue;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.flags.DatesFlag;
import dev.amphib.tools.internal.flags.InputFlags;
import dev.amphib.tools.internal.flags.WhereFlag;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "alter",
        description =
                "Renames, drops, converts or declares a catalogue's attributes, all or none. Each flag may be repeated.")
final class AlterCommand extends CatalogueCommand {
    @Option(names = "--rename", paramLabel = "NAME=NEW", description = "Gives an attribute another name.")
    private Map<String, String> renamed = new LinkedHashMap<>();

    @Option(names = "--drop", paramLabel = "NAME", description = "Removes an attribute.")
    private List<String> dropped = new ArrayList<>();

    @Option(
            names = "--type",
            paramLabel = "NAME=TYPE",
            description = "Converts an attribute's values to integer, float, boolean, text, tags or time.")
    private Map<String, AttributeType> retyped = new LinkedHashMap<>();

    @Option(names = "--add", paramLabel = "NAME=TYPE", description = "Declares an attribute that no item has yet.")
    private Map<String, AttributeType> added = new LinkedHashMap<>();

    @Option(
            names = "--strict",
            paramLabel = "yes|no",
            description = "Whether writes that name an undeclared attribute are refused.")
    private InputFlags.@Nullable Answer strict;

    @Option(names = "--label", paramLabel = "NAME=VALUE", description = "Sets a label. An empty value removes it.")
    private Map<String, String> labels = new LinkedHashMap<>();

    @Mixin
    private DatesFlag dates;

    @Override
    public void run() {
        if (renamed.isEmpty()
                && dropped.isEmpty()
                && retyped.isEmpty()
                && added.isEmpty()
                && labels.isEmpty()
                && strict == null) {
            throw new IllegalArgumentException("give --rename, --drop, --type, --add, --strict or --label");
        }
        try (Catalogue catalogue = openExisting(folder, options())) {
            Map<String, AttributeType> known = catalogue.attributeTypes();
            Alteration alteration = new Alteration();
            renamed.forEach(
                    (name, newName) -> alteration.rename(WhereFlag.attributeNamed("--rename", name, known), newName));
            dropped.forEach(name -> alteration.drop(WhereFlag.attributeNamed("--drop", name, known)));
            retyped.forEach((name, type) -> alteration.type(
                    renamed.containsValue(name) ? name : WhereFlag.attributeNamed("--type", name, known), type));
            added.forEach(alteration::add);
            labels.forEach((name, value) -> alteration.label(name, value.isEmpty() ? null : value));
            dates.dayFirst().ifPresent(alteration::dayFirst);
            if (strict != null) {
                alteration.strict(strict == InputFlags.Answer.YES);
            }
            Interruption.onShutdown(() -> catalogue.alter(alteration));
            finish(catalogue, "altered. " + WhereFlag.list(catalogue.attributeTypes()));
        }
    }
}
