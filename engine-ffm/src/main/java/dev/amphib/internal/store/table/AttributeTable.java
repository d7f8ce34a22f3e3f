package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.INT;
import static dev.amphib.internal.util.math.LittleEndian.LONG;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.table.AttributeColumn.Layout;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Slicer;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows' attributes, in two sections. They are kept by <em>slot</em>: a node's lowest row has the node's number, so that
 * a walk tests a node with one load, and further copies follow the last node. Tags and rare attributes are <em>listed</em>
 * for each slot, so that they take room only where they are present.
 *
 * <pre>
 * names:  long entries | int columns | for each: int name length, UTF-8 name, byte type, byte sparse, int distinct,
 *                                               int postings, long text bytes
 * values, each part starting on 8 bytes:
 *   an int for each row: its slot
 *   two ints for each slot past the nodes: its row and its node
 *   if there are entries, a long for each slot and one more: where its entries start
 *   two ints for each entry: a column and a code
 *   each {@link AttributeColumn}
 * </pre>
 */
public final class AttributeTable {
    public static final long MAX_NAME_BYTES = (long) Limits.MAX_ATTRIBUTES * (3 * Limits.MAX_NAME_LENGTH + 32);
    private static final List<AttributeType> TYPES = List.of(
            AttributeType.INTEGER,
            AttributeType.FLOAT,
            AttributeType.BOOLEAN,
            AttributeType.TEXT,
            AttributeType.TAGS,
            AttributeType.TIME,
            AttributeType.UNKNOWN);
    private static final int LAYOUT_BYTES = 3 * Integer.BYTES + 2 + Long.BYTES;

    private final NodeTable nodes;
    private final int nodeCount;
    private final int slots;
    private final MemorySegment rowSlots;
    private final MemorySegment copies;
    private final MemorySegment entryStarts;
    private final MemorySegment entries;
    private final List<AttributeColumn> columns = new ArrayList<>();
    private final List<AttributeColumn> unlisted;
    private final Map<String, AttributeColumn> byName = new HashMap<>();
    private final Map<String, AttributeType> types;

    private AttributeTable(List<Layout> layouts, long entryCount, int rows, NodeTable nodes, Slicer data) {
        this.nodes = nodes;
        this.nodeCount = nodes.size();
        this.slots = rows;
        this.rowSlots = data.next((long) rows * Integer.BYTES);
        this.copies = data.next(2L * (rows - nodeCount) * Integer.BYTES);
        this.entryStarts = data.next(entryCount == 0 ? 0 : (rows + 1L) * Long.BYTES);
        this.entries = data.next(2 * entryCount * Integer.BYTES);
        Map<String, AttributeType> named = new LinkedHashMap<>();
        for (Layout layout : layouts) {
            columns.add(new AttributeColumn(layout, columns.size(), rows, data));
            byName.put(layout.name(), columns.getLast());
            named.put(layout.name(), layout.type());
        }
        this.types = Collections.unmodifiableMap(named);
        this.unlisted =
                columns.stream().filter(column -> !column.layout().isListed()).toList();
    }

    /** Hands over the names, and makes a table of zeros in memory that it asks for, for the caller to fill. */
    public static AttributeTable create(
            List<Layout> layouts,
            long entries,
            int rows,
            NodeTable nodes,
            Consumer<byte[]> nameSink,
            LongFunction<MemorySegment> memory) {
        List<byte[]> names =
                layouts.stream().map(layout -> layout.name().getBytes(UTF_8)).toList();
        ByteBuffer out = ByteBuffer.allocate(Long.BYTES
                        + Integer.BYTES
                        + names.stream()
                                .mapToInt(name -> name.length + LAYOUT_BYTES)
                                .sum())
                .order(LITTLE_ENDIAN);
        out.putLong(entries).putInt(layouts.size());
        for (int i = 0; i < layouts.size(); i++) {
            Layout layout = layouts.get(i);
            out.putInt(names.get(i).length)
                    .put(names.get(i))
                    .put(numberOf(layout.type()))
                    .put((byte) (layout.sparse() ? 1 : 0));
            out.putInt(layout.distinct()).putInt(layout.postings()).putLong(layout.textBytes());
        }
        nameSink.accept(out.array());
        Slicer measure = new Slicer(null);
        var _ = new AttributeTable(layouts, entries, rows, nodes, measure);
        return new AttributeTable(layouts, entries, rows, nodes, new Slicer(memory.apply(measure.end())));
    }

    public static AttributeTable read(MemorySegment names, MemorySegment values, int rows, NodeTable nodes) {
        ByteBuffer in = ByteBuffer.wrap(names.toArray(BYTE)).order(LITTLE_ENDIAN);
        long entries = in.getLong();
        List<Layout> layouts = new ArrayList<>();
        for (int count = in.getInt(); layouts.size() < count; ) {
            int length = in.getInt();
            byte[] name = new byte[Limits.inRange("a name's length", length, 1, in.remaining())];
            in.get(name);
            layouts.add(new Layout(
                    new String(name, UTF_8), typeOf(in.get()), in.get() != 0, in.getInt(), in.getInt(), in.getLong()));
        }
        return new AttributeTable(layouts, entries, rows, nodes, new Slicer(values));
    }

    /** What files call a type. */
    public static byte numberOf(AttributeType type) {
        return (byte) TYPES.indexOf(type);
    }

    public static AttributeType typeOf(byte number) {
        return TYPES.get(Limits.inRange("a type", number, 0, TYPES.size() - 1));
    }

    public Map<String, AttributeType> types() {
        return types;
    }

    public List<AttributeColumn> columns() {
        return columns;
    }

    public @Nullable AttributeColumn column(String name) {
        return byName.get(name);
    }

    public int slots() {
        return slots;
    }

    public int slotOf(int row) {
        return rowSlots.getAtIndex(INT, row);
    }

    public int rowOf(int slot) {
        return slot < nodeCount ? nodes.row(slot) : copies.getAtIndex(INT, 2L * (slot - nodeCount));
    }

    /** Replaces slots by their rows. */
    public void toRows(int[] slots, int count) {
        for (int i = 0; i < count; i++) {
            slots[i] = rowOf(slots[i]);
        }
    }

    public int nodeOf(int slot) {
        return slot < nodeCount ? slot : copies.getAtIndex(INT, 2L * (slot - nodeCount) + 1);
    }

    private long entryStart(int slot) {
        return entryStarts.byteSize() == 0 ? 0 : entryStarts.getAtIndex(LONG, slot);
    }

    /** Whether any of a slot's codes in a listed column passes a test. A slot with none has the code for missing. */
    public boolean anyListed(AttributeColumn column, int slot, IntPredicate test) {
        boolean isPresent = false;
        for (long entry = entryStart(slot), end = entryStart(slot + 1); entry < end; entry++) {
            if (entries.getAtIndex(INT, 2 * entry) == column.number()) {
                if (test.test(entries.getAtIndex(INT, 2 * entry + 1))) {
                    return true;
                }
                isPresent = true;
            }
        }
        return !isPresent && test.test(AttributeColumn.MISSING);
    }

    /** Null where it is missing. */
    public @Nullable Object value(String name, int slot) {
        AttributeColumn column = byName.get(name);
        return column == null ? null : value(column, slot);
    }

    public @Nullable Object value(AttributeColumn column, int slot) {
        if (column.layout().type() == AttributeType.TAGS) {
            return listedValues(slot, column, new HashMap<>())
                    .get(column.layout().name());
        }
        int code = code(column, slot);
        return code == AttributeColumn.MISSING ? null : column.value(code);
    }

    /** A slot's code in a column that does not hold tags. */
    public int code(AttributeColumn column, int slot) {
        if (!column.layout().isListed()) {
            return column.code(slot);
        }
        for (long entry = entryStart(slot), end = entryStart(slot + 1); entry < end; entry++) {
            if (entries.getAtIndex(INT, 2 * entry) == column.number()) {
                return entries.getAtIndex(INT, 2 * entry + 1);
            }
        }
        return AttributeColumn.MISSING;
    }

    /** All that a slot has, in a new map. */
    public Map<String, Object> values(int slot) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (AttributeColumn column : unlisted) {
            if (column.code(slot) != AttributeColumn.MISSING) {
                values.put(column.layout().name(), column.value(column.code(slot)));
            }
        }
        return listedValues(slot, null, values);
    }

    /** A column's entries follow each other. */
    private Map<String, Object> listedValues(int slot, @Nullable AttributeColumn only, Map<String, Object> into) {
        for (long entry = entryStart(slot), end = entryStart(slot + 1); entry < end; ) {
            AttributeColumn column = columns.get(entries.getAtIndex(INT, 2 * entry));
            boolean isWanted = only == null || only.number() == column.number();
            boolean isTags = column.layout().type() == AttributeType.TAGS;
            List<Object> items = new ArrayList<>();
            for (; entry < end && entries.getAtIndex(INT, 2 * entry) == column.number(); entry++) {
                int code = entries.getAtIndex(INT, 2 * entry + 1);
                if (isWanted && !(isTags && column.meansNoTags(code))) {
                    items.add(column.value(code));
                }
            }
            if (isWanted) {
                into.put(column.layout().name(), isTags ? List.copyOf(items) : items.getFirst());
            }
        }
        return into;
    }

    /** Whether all the bytes that a row's values are read from pass a test. */
    public boolean isSound(int row, Predicate<MemorySegment> test) {
        if (!test.test(rowSlots.asSlice((long) row * Integer.BYTES, Integer.BYTES))) {
            return false;
        }
        int slot = slotOf(row);
        return unlisted.stream().allMatch(column -> column.isSoundAt(slot, test))
                && (entryStarts.byteSize() == 0
                        || test.test(entryStarts.asSlice((long) slot * Long.BYTES, 2L * Long.BYTES)))
                && LongStream.range(entryStart(slot), entryStart(slot + 1))
                        .allMatch(entry -> test.test(entries.asSlice(entry * Long.BYTES, Long.BYTES))
                                && columns.get(entries.getAtIndex(INT, 2 * entry))
                                        .isSound(entries.getAtIndex(INT, 2 * entry + 1), test));
    }

    /** Takes a slot, with its row and its node. */
    public interface SlotVisitor {
        void visit(int slot, int row, int node);
    }

    /** Visits the slots of some nodes' rows, in order. */
    public static void forEachSlot(NodeTable nodes, int rows, SlotVisitor visitor) {
        for (int node = 0; node < nodes.size(); node++) {
            visitor.visit(node, nodes.row(node), node);
        }
        for (int node = 0, slot = nodes.size(); slot < rows; node++) {
            for (int row = nodes.nextCopy(nodes.row(node)); row != NodeTable.NO_ROW; row = nodes.nextCopy(row)) {
                visitor.visit(slot++, row, node);
            }
        }
    }

    public void setSlot(int slot, int row, int node) {
        rowSlots.setAtIndex(INT, row, slot);
        if (slot >= nodeCount) {
            copies.setAtIndex(INT, 2L * (slot - nodeCount), row);
            copies.setAtIndex(INT, 2L * (slot - nodeCount) + 1, node);
        }
    }

    public void setEntry(long entry, int column, int code) {
        entries.setAtIndex(INT, 2 * entry, column);
        entries.setAtIndex(INT, 2 * entry + 1, code);
    }

    public void setEntryEnd(int slot, long end) {
        if (entryStarts.byteSize() > 0) {
            entryStarts.setAtIndex(LONG, slot + 1L, end);
        }
    }
}
