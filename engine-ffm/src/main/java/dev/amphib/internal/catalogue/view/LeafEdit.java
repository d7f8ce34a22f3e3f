package dev.amphib.internal.catalogue.view;

import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.util.Bitmap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The next state of one segment, while one thread makes it. */
public final class LeafEdit {
    final Leaf leaf;
    final RowStore store;
    final Bitmap.Editor deleted;
    int rows;
    private Columns columns;

    /** New values by attribute and slot, which are not in the columns yet. */
    private final Map<String, Map<Integer, @Nullable Object>> pending = new LinkedHashMap<>();

    public LeafEdit(LeafReader reader) {
        this.leaf = reader.leaf();
        this.store = leaf.store();
        this.rows = reader.rows();
        this.deleted = reader.deleted().edit();
        this.columns = reader.columns();
    }

    /** All the rows of a new segment. */
    public LeafEdit(Segment segment) {
        this(new LeafReader(segment, segment.rows(), Bitmap.NONE));
    }

    public int liveRowOf(String id) {
        int row = store.rowOf(id, rows);
        return row < 0 || deleted.contains(row) ? -1 : row;
    }

    public void delete(int row) {
        deleted.add(row);
    }

    /** Gives a segment's row a value, or clears it for null. */
    public void set(int row, String name, @Nullable Object value) {
        int slot = columns.slotOf(row);
        Map<Integer, @Nullable Object> values = pending.get(name);
        if ((values != null && values.containsKey(slot)) || !Objects.equals(columns.value(name, slot), value)) {
            pending.computeIfAbsent(name, _ -> new HashMap<>()).put(slot, value);
        }
    }

    /** Gives it the values of its live rows that another segment has in patches, finding the rows by id. */
    public void takePatchesOf(LeafReader other) {
        other.columns()
                .patches()
                .forEach((name, patch) -> patch.slots().forEach(slot -> {
                    int theirs = Objects.requireNonNull(other.columns().slots()).rowOf(slot);
                    int row = other.deleted().contains(theirs)
                            ? -1
                            : liveRowOf(other.store().id(theirs));
                    if (row >= 0) {
                        set(row, name, patch.get(slot));
                    }
                }));
    }

    public void changeColumns(UnaryOperator<Columns> change) {
        columns = change.apply(finish().columns());
    }

    /** The segment as it now is. The edit may go on. */
    public LeafReader finish() {
        if (!pending.isEmpty()) {
            columns = columns.patched(pending);
            pending.clear();
        }
        return new LeafReader(leaf, rows, deleted.finish(), columns);
    }
}
