package dev.amphib.internal.catalogue.update;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.column.Patch;
import dev.amphib.internal.store.column.StoredColumn;
import dev.amphib.internal.store.table.AttributeColumn;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a column of numbers with its patch folded in. The stored values are in order already, so this merges where an import would
 * sort. Under a stream of updates an import would keep a core busy.
 */
public final class ColumnMerge {
    private final AttributeColumn old;
    private final int rows;

    /** The patched slots, rising. */
    private final int[] slots;

    private final @Nullable Object[] values;

    /** The patch's distinct keys, rising, and the code that each gets. */
    private final long[] keys;

    private final int[] codesOfKeys;

    /** Each old code's new one, if any row keeps it. */
    private final IntColumn codes;

    private int distinct;

    private ColumnMerge(AttributeColumn old, Patch patch, int rows, Scratch scratch) {
        this.old = old;
        this.rows = rows;
        this.slots = patch.slots().toArray();
        this.values =
                Arrays.stream(slots).<@Nullable Object>mapToObj(patch::get).toArray();
        this.keys = Arrays.stream(values)
                .filter(Objects::nonNull)
                .mapToLong(this::keyOf)
                .sorted()
                .distinct()
                .toArray();
        this.codesOfKeys = new int[keys.length];
        this.codes = scratch.ints(old.end());
        number(scratch.ints(old.end()));
    }

    /** Whether an attribute can be folded so, given the type that it is to have. */
    public static boolean suits(@Nullable StoredColumn stored, AttributeType type) {
        return stored != null
                && stored.type() == type
                && !AttributeColumn.isText(type)
                && type != AttributeType.UNKNOWN
                && !stored.column().layout().isListed();
    }

    /** Writes the sections of some attributes that it {@link #suits}. */
    public static void write(Columns columns, List<String> names, NodeTable nodes, IndexWriter writer) {
        int rows = Objects.requireNonNull(columns.slots()).slots();
        try (Scratch scratch = Scratch.inMemoryAtFirst(writer.folder())) {
            List<ColumnMerge> folds = names.stream()
                    .map(name -> new ColumnMerge(
                            Objects.requireNonNull(columns.stored(name)).column(), columns.patch(name), rows, scratch))
                    .toList();
            AttributeTable table = AttributeTable.create(
                    IntStream.range(0, names.size())
                            .mapToObj(i -> folds.get(i).layout(names.get(i)))
                            .toList(),
                    0,
                    rows,
                    nodes,
                    bytes -> writer.add(Section.ATTRIBUTE_NAMES, bytes),
                    length -> writer.add(Section.ATTRIBUTE_VALUES, length));
            AttributeTable.forEachSlot(nodes, rows, table::setSlot);
            for (int i = 0; i < folds.size(); i++) {
                folds.get(i).fill(table.columns().get(i), scratch);
            }
            if (table.types().containsValue(AttributeType.TIME)) {
                writer.add(Section.HAS_TIMES, 1);
            }
        }
    }

    /** A patch may be older than its attribute's change from integers to floats. */
    private long keyOf(Object value) {
        return AttributeColumn.keyOf(
                value instanceof Long whole && old.layout().type() == AttributeType.FLOAT
                        ? (Object) whole.doubleValue()
                        : value);
    }

    /** Gives a code to each value that is still in use. */
    private void number(IntColumn patchedAway) {
        for (int slot : slots) {
            patchedAway.set(old.code(slot), patchedAway.get(old.code(slot)) + 1);
        }
        int next = 0;
        for (int code = 1; code < old.end(); code++) {
            if (old.start(code + 1) - old.start(code) > patchedAway.get(code)) {
                while (next < keys.length && keys[next] < old.key(code)) {
                    codesOfKeys[next++] = ++distinct;
                }
                codes.set(code, ++distinct);
                if (next < keys.length && keys[next] == old.key(code)) {
                    codesOfKeys[next++] = distinct;
                }
            }
        }
        while (next < keys.length) {
            codesOfKeys[next++] = ++distinct;
        }
    }

    private AttributeColumn.Layout layout(String name) {
        return new AttributeColumn.Layout(name, old.layout().type(), false, distinct, rows, 0);
    }

    private void fill(AttributeColumn out, Scratch scratch) {
        for (int code = 1; code < old.end(); code++) {
            if (codes.get(code) != AttributeColumn.MISSING) {
                out.setKey(codes.get(code), old.key(code));
            }
        }
        for (int i = 0; i < keys.length; i++) {
            out.setKey(codesOfKeys[i], keys[i]);
        }
        for (int slot = 0; slot < rows; slot++) {
            out.setCode(slot, codes.get(old.code(slot)));
        }
        for (int i = 0; i < slots.length; i++) {
            Object value = values[i];
            out.setCode(
                    slots[i],
                    value == null ? AttributeColumn.MISSING : codesOfKeys[Arrays.binarySearch(keys, keyOf(value))]);
        }
        post(out, scratch.ints(out.end()));
    }

    /** A counting sort of the slots by code. */
    private void post(AttributeColumn out, IntColumn places) {
        for (int slot = 0; slot < rows; slot++) {
            places.set(out.code(slot), places.get(out.code(slot)) + 1);
        }
        for (int code = 0; code < out.end(); code++) {
            out.setStart(code + 1, out.start(code) + places.get(code));
            places.set(code, out.start(code));
        }
        for (int slot = 0; slot < rows; slot++) {
            int place = places.get(out.code(slot));
            out.setPosting(place, slot);
            places.set(out.code(slot), place + 1);
        }
    }
}
