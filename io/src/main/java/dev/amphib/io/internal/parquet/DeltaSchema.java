package dev.amphib.io.internal.parquet;

import static dev.amphib.io.internal.json.JsonTree.list;
import static dev.amphib.io.internal.json.JsonTree.object;
import static dev.amphib.io.internal.json.JsonTree.text;

import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.json.JsonTree;
import dev.hardwood.metadata.FieldPath;
import dev.hardwood.metadata.SchemaElement;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The columns of a Delta table. Under column mapping, its files know them by other names or by numbers, and may hold some that have
 * been dropped.
 *
 * @param mapping "name", "id", or else none
 */
record DeltaSchema(List<?> fields, String mapping, List<?> partitionColumns) {
    static DeltaSchema of(Map<String, Object> metadata, boolean mapsColumns) throws IOException {
        return new DeltaSchema(
                list(JsonTree.parse(text(metadata.get("schemaString"))).get("fields")),
                !mapsColumns
                        ? ""
                        : text(object(metadata.get("configuration")).get("delta.columnMapping.mode"))
                                .toLowerCase(Locale.ROOT),
                list(metadata.get("partitionColumns")));
    }

    private boolean isMapped() {
        return mapping.equals("name") || mapping.equals("id");
    }

    private static String mapped(Map<String, Object> field, String key) {
        return text(object(field.get("metadata")).get("delta.columnMapping." + key));
    }

    /** The names of the columns that hold no struct. Older files lack those that were added later. */
    List<String> plainNames() {
        return fields.stream()
                .map(JsonTree::object)
                .filter(field -> !object(field.get("type")).containsKey("fields"))
                .map(field -> text(field.get("name")))
                .toList();
    }

    /** Takes the values that the log has for a file. */
    Map<String, Cell> partition(Map<String, Object> values) {
        Map<String, Cell> cells = new LinkedHashMap<>();
        fields.stream()
                .map(JsonTree::object)
                .filter(field -> partitionColumns.contains(field.get("name")))
                .forEach(field -> {
                    String value =
                            text(values.get(isMapped() ? mapped(field, "physicalName") : text(field.get("name"))));
                    String type = text(field.get("type"));
                    Cell.Kind kind = type.matches("long|integer|short|byte|decimal\\(\\d+, ?0\\)")
                            ? Cell.Kind.INTEGER
                            : type.matches("float|double|decimal.*")
                                    ? Cell.Kind.FLOAT
                                    : type.equals("boolean") ? Cell.Kind.BOOLEAN : Cell.Kind.TEXT;
                    cells.put(
                            text(field.get("name")),
                            value.isEmpty() || (kind == Cell.Kind.FLOAT && value.equalsIgnoreCase("NaN"))
                                    ? Cell.NULL
                                    : Cell.of(kind, value));
                });
        return cells;
    }

    List<ColumnSchema> renamed(ParquetFileReader file) {
        List<ColumnSchema> stored = file.getFileSchema().getColumns();
        if (!isMapped()) {
            return stored;
        }
        Iterator<SchemaElement> elements = file.getFileMetaData().schema().iterator();
        List<Optional<List<String>>> paths = new ArrayList<>();
        for (int left = elements.next().numChildren(); left > 0; left--) {
            addPaths(elements, Optional.of(List.of()), fields, paths);
        }
        return stored.stream()
                .flatMap(column -> paths.get(column.columnIndex()).stream()
                        .map(path -> new ColumnSchema(
                                new FieldPath(path),
                                column.type(),
                                column.repetitionType(),
                                column.typeLength(),
                                column.columnIndex(),
                                column.maxDefinitionLevel(),
                                column.maxRepetitionLevel(),
                                column.logicalType())))
                .toList();
    }

    /** Adds the path of each leaf below the next element, or nothing for one that was dropped. What lies within a list keeps its names. */
    private void addPaths(
            Iterator<SchemaElement> elements,
            Optional<List<String>> parent,
            List<?> candidates,
            List<Optional<List<String>>> paths) {
        SchemaElement element = elements.next();
        Optional<Map<String, Object>> field = candidates.stream()
                .map(JsonTree::object)
                .filter(each -> mapping.equals("id")
                        ? mapped(each, "id").equals(String.valueOf(element.fieldId()))
                        : mapped(each, "physicalName").equals(element.name()))
                .findFirst();
        Optional<String> name =
                candidates.isEmpty() ? Optional.of(element.name()) : field.map(each -> text(each.get("name")));
        Optional<List<String>> path = parent.flatMap(above ->
                name.map(own -> Stream.concat(above.stream(), Stream.of(own)).toList()));
        if (element.isPrimitive()) {
            paths.add(path);
            return;
        }
        for (int left = element.numChildren(); left > 0; left--) {
            addPaths(
                    elements,
                    path,
                    list(object(field.orElse(Map.of()).get("type")).get("fields")),
                    paths);
        }
    }
}
