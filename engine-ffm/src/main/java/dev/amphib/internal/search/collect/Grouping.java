package dev.amphib.internal.search.collect;

import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.column.Patch;
import dev.amphib.internal.store.column.StoredColumn;
import dev.amphib.internal.store.table.AttributeColumn;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** Finds the groups that one cap puts a segment's rows in. An item with no value is in none. */
final class Grouping {
    private final Ranking.Cap cap;
    private final GroupedTopK grouped;
    private final RowStore store;
    private final @Nullable StoredColumn column;
    private final Patch patch;
    private final Int2ObjectHashMap<GroupedTopK.Group> byCode = new Int2ObjectHashMap<>();

    Grouping(Ranking.Cap cap, GroupedTopK grouped, RowStore store, Columns columns) {
        this.cap = cap;
        this.grouped = grouped;
        this.store = store;
        this.column = columns.stored(cap.name());
        this.patch = columns.patch(cap.name());
    }

    /** Whether a slot's group is full of rows above a ceiling on its merit. */
    boolean shutsOut(int slot, float ceiling) {
        GroupedTopK.Group group =
                column == null || byCode.isEmpty() || patch.has(slot) ? null : byCode.get(column.code(slot));
        return group != null && ceiling < group.minMerit();
    }

    /** Takes a slot of -1 in a segment that has no columns. */
    GroupedTopK.@Nullable Group groupOf(int row, int slot) {
        if (slot < 0 || patch.has(slot)) {
            Object value = slot >= 0
                    ? patch.get(slot)
                    : store instanceof IndexFile ? null : store.attributeOf(row, cap.name());
            return value == null ? null : grouped.groupOf(cap, value);
        }
        StoredColumn stored = column;
        int code = stored == null ? AttributeColumn.MISSING : stored.code(slot);
        return stored == null || code == AttributeColumn.MISSING
                ? null
                : byCode.computeIfAbsent(
                        code, (int _) -> grouped.groupOf(cap, stored.column().value(code)));
    }
}
