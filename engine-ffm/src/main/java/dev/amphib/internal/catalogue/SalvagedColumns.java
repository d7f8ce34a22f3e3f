package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.store.Salvage;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Values;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The attributes of a damaged segment's rows, from its own file and those of its newer columns. */
final class SalvagedColumns {
    /** For each file that could be read, the attributes that it serves, by the names that it has for them. */
    private final Map<Salvage, Map<String, String>> served = new LinkedHashMap<>();

    /** Takes null for the sources of a segment whose attributes are as it was built. */
    SalvagedColumns(
            Salvage segment, @Nullable List<Columns.Source> sources, Folder folder, Scratch scratch, RepairLog losses)
            throws IOException {
        if (sources == null) {
            served.put(
                    segment, segment.types().keySet().stream().collect(Collectors.toMap(name -> name, name -> name)));
            return;
        }
        for (var file : sources.stream()
                .collect(Collectors.groupingBy(Columns.Source::file))
                .entrySet()) {
            Map<String, String> names = file.getValue().stream()
                    .collect(Collectors.toMap(Columns.Source::storedName, Columns.Source::name));
            Path path = folder.columns(file.getKey());
            try {
                Salvage columns = file.getKey() == 0 ? segment : Salvage.ofColumns(path, scratch);
                if (!columns.shape().equals(segment.shape())) {
                    throw Faults.corrupt(path, "it belongs to another segment");
                }
                served.put(columns, names);
            } catch (NoSuchFileException | AmphibException e) {
                if (e instanceof AmphibException known && !CatalogueRepair.DAMAGE.contains(known.reason())) {
                    throw known;
                }
                losses.loseValues(path
                        + ": is missing or beyond repair, so the items of its segment are saved without their values of "
                        + names.values().stream().map(Faults::quote).collect(Collectors.joining(", ")));
            }
        }
    }

    Map<String, AttributeType> types() {
        Map<String, AttributeType> types = new LinkedHashMap<>();
        served.forEach((file, names) -> types.putAll(Values.renamed(file.types(), names::get)));
        return types;
    }

    boolean isSound(int row) {
        return served.keySet().stream().allMatch(file -> file.isSound(row));
    }

    Map<String, Object> of(int row) {
        Map<String, Object> values = new LinkedHashMap<>();
        served.forEach((file, names) -> values.putAll(Values.renamed(file.attributes(row), names::get)));
        return values;
    }
}
