package dev.amphib.internal.store.column;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Values;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The attributes of one segment, in one state of its catalogue. Immutable. */
public final class Columns {
    /** Those of the write buffer, whose rows carry their own. */
    public static final Columns NONE = new Columns(null, Map.of(), Map.of(), Map.of());

    /**
     * Where an attribute is stored.
     *
     * @param file the number of its {@link ColumnFile}, or 0 for the segment's own
     */
    public record Source(String name, long file, String storedName) {}

    private final @Nullable IndexFile segment;
    private final Map<String, StoredColumn> stored;

    /** For each table, the attributes that its columns now serve, by the names that it has for them. */
    private final Map<AttributeTable, Map<String, String>> served;

    private final Map<String, Patch> patches;
    private final @Nullable AttributeTable slots;

    private Columns(
            @Nullable IndexFile segment,
            Map<String, StoredColumn> stored,
            Map<AttributeTable, Map<String, String>> served,
            Map<String, Patch> patches) {
        this.segment = segment;
        this.stored = stored;
        this.served = served;
        this.patches = patches;
        this.slots = segment == null || (stored.isEmpty() && patches.isEmpty()) ? null : slotsOf(segment);
    }

    /** The columns that a file was built with. */
    public static Columns of(IndexFile segment) {
        AttributeTable table = segment.attributes();
        return new Columns(segment, Map.of(), Map.of(), Map.of())
                .with(table == null ? Map.of() : columnsOf(table, null), Map.of());
    }

    private static Map<String, StoredColumn> columnsOf(AttributeTable table, @Nullable ColumnFile file) {
        Map<String, StoredColumn> columns = new LinkedHashMap<>();
        table.columns().forEach(column -> columns.put(column.layout().name(), new StoredColumn(table, column, file)));
        return columns;
    }

    private Columns with(Map<String, StoredColumn> next, Map<String, Patch> nextPatches) {
        Map<AttributeTable, Map<String, String>> names = new LinkedHashMap<>();
        next.forEach((name, column) ->
                names.computeIfAbsent(column.table(), _ -> new HashMap<>()).put(column.name(), name));
        return new Columns(segment, next, names, nextPatches);
    }

    /** Every table of a segment numbers its slots alike. */
    private AttributeTable slotsOf(IndexFile file) {
        AttributeTable own = file.attributes();
        return own != null
                ? own
                : served.isEmpty()
                        ? file.bareSlots()
                        : served.keySet().iterator().next();
    }

    /** A table that maps slots to rows and back, or null if there are no attributes. */
    public @Nullable AttributeTable slots() {
        return slots;
    }

    public int slotOf(int row) {
        return (slots != null ? slots : slotsOf(Objects.requireNonNull(segment))).slotOf(row);
    }

    public @Nullable StoredColumn stored(String name) {
        return stored.get(name);
    }

    public Patch patch(String name) {
        return patches.getOrDefault(name, Patch.NONE);
    }

    public Map<String, Patch> patches() {
        return patches;
    }

    /** The type of each stored column. One that has no values has none. */
    public Map<String, AttributeType> types() {
        Map<String, AttributeType> types = new LinkedHashMap<>();
        stored.forEach((name, column) -> types.put(name, column.type()));
        return types;
    }

    public List<ColumnFile> files() {
        return stored.values().stream()
                .map(StoredColumn::file)
                .filter(Objects::nonNull)
                .distinct()
                .toList();
    }

    public List<Source> sources() {
        return stored.entrySet().stream()
                .map(entry -> {
                    ColumnFile file = entry.getValue().file();
                    return new Source(
                            entry.getKey(),
                            file == null ? 0 : file.number,
                            entry.getValue().name());
                })
                .toList();
    }

    /** Null where it is missing. */
    public @Nullable Object value(String name, int slot) {
        Patch patch = patch(name);
        StoredColumn column = stored.get(name);
        return patch.has(slot)
                ? patch.get(slot)
                : column == null ? null : column.table().value(column.column(), slot);
    }

    /** The values that a row has of some attributes, or of all if none are named, in a new map. */
    public Map<String, Object> values(int row, @Nullable Collection<String> names) {
        Map<String, Object> values = new LinkedHashMap<>();
        if (slots == null) {
            return values;
        }
        int slot = slots.slotOf(row);
        if (names == null) {
            served.forEach((table, own) -> table.values(slot).forEach((storedName, value) -> {
                String name = own.get(storedName);
                if (name != null) {
                    values.put(name, value);
                }
            }));
        }
        for (String name : names == null ? patches.keySet() : names) {
            values.compute(name, (_, _) -> value(name, slot));
        }
        return values;
    }

    /** A value that none of an attribute's lies above, or else below. Null if it has none. */
    public @Nullable Object extreme(String name, boolean highest) {
        StoredColumn column = stored.get(name);
        Object extreme = column == null || column.type() == AttributeType.UNKNOWN
                ? null
                : column.column().value(highest ? column.column().end() - 1 : 1);
        return patch(name).size() == 0
                ? extreme
                : Stream.concat(Stream.ofNullable(extreme), patch(name).extremes())
                        .max((one, other) -> highest ? Values.compare(one, other) : Values.compare(other, one))
                        .orElse(null);
    }

    /** See {@link Dates}. */
    public int dateClues(String name) {
        StoredColumn column = stored.get(name);
        return (column == null ? 0 : column.dateClues())
                | patch(name).older().dateClues()
                | patch(name).newer().dateClues();
    }

    /** Whether another state has the very same slots, and values of some attributes. */
    @SuppressWarnings("ReferenceEquality") // A change makes new objects.
    public boolean agreesWith(Columns other, List<String> names) {
        boolean agrees = slots == other.slots;
        for (int i = 0; agrees && i < names.size(); i++) {
            agrees = stored(names.get(i)) == other.stored(names.get(i))
                    && patch(names.get(i)) == other.patch(names.get(i));
        }
        return agrees;
    }

    /** The attributes that another state stores elsewhere, or not at all. */
    public Stream<String> storedUnlike(Columns other) {
        return Stream.concat(stored.keySet().stream(), other.stored.keySet().stream())
                .filter(name -> !Objects.equals(stored(name), other.stored(name)));
    }

    /** The rows that have been patched since an earlier state with the same stored columns. */
    @SuppressWarnings("ReferenceEquality") // Only a short cut.
    public Bitmap rowsPatchedSince(Columns earlier) {
        Bitmap.Editor rows = Bitmap.NONE.edit();
        patches.forEach((name, patch) -> {
            if (patch != earlier.patch(name)) {
                patch.since(earlier.patch(name))
                        .map(Objects.requireNonNull(slots)::rowOf)
                        .forEach(rows::add);
            }
        });
        return rows.finish();
    }

    /** Takes new values by attribute and slot. */
    public Columns patched(Map<String, Map<Integer, @Nullable Object>> changes) {
        Map<String, Patch> next = new LinkedHashMap<>(patches);
        for (Map.Entry<String, Map<Integer, @Nullable Object>> change : changes.entrySet()) {
            Map<Integer, @Nullable Object> values = change.getValue();
            next.put(change.getKey(), patch(change.getKey()).with(values));
        }
        return new Columns(segment, stored, served, next);
    }

    /** Takes a file's columns in place of the older ones, and of their patches. */
    public Columns with(ColumnFile file) {
        Map<String, StoredColumn> next = new LinkedHashMap<>(stored);
        next.putAll(columnsOf(file.table(), file));
        Map<String, Patch> left = new LinkedHashMap<>(patches);
        left.keySet().removeAll(file.table().types().keySet());
        return with(next, left);
    }

    /** Gives each attribute a new name, or drops it for null. */
    public Columns renamed(Function<String, @Nullable String> names) {
        return with(Values.renamed(stored, names), Values.renamed(patches, names));
    }

    /** For the columns that a segment was built with: those that a manifest lists instead. */
    public Columns from(List<Source> sources, LongFunction<ColumnFile> files) {
        Map<String, StoredColumn> next = new LinkedHashMap<>();
        Map<Long, Map<String, StoredColumn>> byFile = new HashMap<>(Map.of(0L, stored));
        for (Source source : sources) {
            StoredColumn column = byFile.computeIfAbsent(source.file(), number -> {
                        ColumnFile file = files.apply(number);
                        return columnsOf(file.table(), file);
                    })
                    .get(source.storedName());
            if (column == null) {
                throw Faults.corrupt(
                        Objects.requireNonNull(segment).path(),
                        "it lacks the column " + Faults.quote(source.storedName()) + " that the manifest lists");
            }
            next.put(source.name(), column);
        }
        return with(next, Map.of());
    }
}
