package dev.amphib.internal.search;

import dev.amphib.internal.search.filter.Binding;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.RefCount;
import dev.amphib.internal.util.Values;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A leaf as far as one snapshot sees it: its first rows, less those that are deleted, with their attributes as they then were. */
public record LeafReader(Leaf leaf, int rows, Bitmap deleted, Columns columns) {
    /** With the attributes that it was built with. */
    public LeafReader(Leaf leaf, int rows, Bitmap deleted) {
        this(leaf, rows, deleted, leaf.columns());
    }

    public RowStore store() {
        return leaf.store();
    }

    public int live() {
        return rows - deleted.count();
    }

    public IntStream liveRows() {
        return IntStream.range(0, rows).filter(row -> !deleted.contains(row));
    }

    /** The live row with an id, or -1. */
    public int liveRowOf(String id) {
        int row = store().rowOf(id, rows);
        return row < 0 || deleted.contains(row) ? -1 : row;
    }

    /** Those of all that it is stored in. */
    public Stream<RefCount> refCounts() {
        return Stream.concat(
                Stream.of(leaf.refCount()), columns.files().stream().map(ColumnFile::refCount));
    }

    /** The values that a row has of some attributes, or of all if none are named, in a new map. */
    public Map<String, Object> attributesOf(int row, @Nullable List<String> names) {
        return store() instanceof IndexFile file
                ? file.guarded(() -> columns.values(row, names))
                : store().attributesOf(row, names);
    }

    public @Nullable Object attributeOf(int row, String name) {
        return attributesOf(row, List.of(name)).get(name);
    }

    /** A number that none of an attribute's lies above, or else below. Null if it has none. */
    public @Nullable Object extreme(String name, boolean highest) {
        return store() instanceof IndexFile ? columns.extreme(name, highest) : store().extreme(name, highest);
    }

    /** Whether an attribute of integers has one that a float might round. */
    public boolean hasLargeInteger(String name) {
        return Values.isLargeInteger(extreme(name, true)) || Values.isLargeInteger(extreme(name, false));
    }

    int dateClues(String name) {
        return store() instanceof IndexFile file
                ? file.guarded(() -> columns.dateClues(name))
                : store().dateClues(name);
    }

    /** The live rows that pass a checked condition. */
    public Bitmap passing(Expression condition) {
        Bitmap.Editor found = Bitmap.NONE.edit();
        AttributeTable slots = columns.slots();
        if (slots != null && store() instanceof IndexFile file) {
            file.guarded(() -> Binding.of(condition, columns).list(new int[1 << 10], (listed, count) -> {
                Faults.checkInterrupt();
                Arrays.stream(listed, 0, count)
                        .map(slots::rowOf)
                        .filter(row -> !deleted.contains(row))
                        .forEach(found::add);
                return true;
            }));
        } else {
            liveRows()
                    .filter(row -> condition.holds(name -> attributeOf(row, name)))
                    .forEach(found::add);
        }
        return found.finish();
    }
}
