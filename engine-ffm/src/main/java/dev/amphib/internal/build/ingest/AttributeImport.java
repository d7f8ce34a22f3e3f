package dev.amphib.internal.build.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.table.AttributeColumn;
import dev.amphib.internal.store.table.AttributeColumn.Layout;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Values;
import dev.amphib.internal.util.Workers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** Checks the user's attributes and, once the nodes have their order, sorts each one's values into an {@link AttributeTable}. */
public final class AttributeImport {
    /** An attribute that fewer than one row in so many has is listed, and not given a code for every row. */
    private static final int SPARSE_BELOW = 16;

    private static final int REPORTED_ROWS = 1024;

    private static final class Column {
        final String name;
        final AttributeType type;
        final int number;
        int present;
        long items;
        long first;
        long added;

        Column(String name, AttributeType type, int number) {
            this.name = name;
            this.type = type;
            this.number = number;
        }
    }

    private final Attributes source;
    private final Workers workers;
    private final Map<String, Column> columns = new LinkedHashMap<>();
    private long items;
    private long textBytes;

    /** Reads every row, so that a fault is found before the long work. */
    public AttributeImport(Attributes source, int rows, Workers workers) {
        this.source = source;
        this.workers = workers;
        if (source.size() != rows) {
            throw Faults.badInput(
                    source.name() + ": has " + source.size() + " rows of attributes for " + rows + " vectors");
        }
        source.types().forEach((name, type) -> {
            Values.checkName(name, columns.size() + 1, source::name);
            columns.put(
                    name, new Column(name, type == AttributeType.UNKNOWN ? AttributeType.TEXT : type, columns.size()));
        });
        workers.stage("checking attributes", rows);
        workers.inOrder(
                rows,
                row -> read(row, (column, values) -> {
                    column.present++;
                    column.items += values.size();
                    values.forEach(value -> textBytes += value instanceof byte[] bytes ? bytes.length : 0);
                }));
        for (Column column : columns.values()) {
            if (column.items + rows - column.present > Limits.MAX_ROWS) {
                throw Faults.badInput(source.name() + ": " + Faults.quote(column.name) + " has over " + Limits.MAX_ROWS
                        + " tags in all, the limit");
            }
            column.first = items;
            items += column.items;
        }
    }

    /** Hands over each attribute of a row as its items. */
    private void read(int row, BiConsumer<Column, List<Object>> sink) {
        Supplier<String> place = () -> source.name() + ": " + source.placeOf(row);
        Values.normalise(source.get(row), place).forEach((name, given) -> {
            Column column = columns.get(name);
            Object value = Values.convert(given, column == null ? null : column.type, name, place);
            sink.accept(
                    Objects.requireNonNull(column),
                    switch (value) {
                        case List<?> tags when tags.isEmpty() -> List.<Object>of(AttributeColumn.noTags());
                        case List<?> tags ->
                            tags.stream()
                                    .<Object>map(tag -> ((String) tag).getBytes(UTF_8))
                                    .toList();
                        case String text -> List.<Object>of(text.getBytes(UTF_8));
                        default -> List.of(value);
                    });
        });
    }

    public void write(NodeTable nodes, IndexWriter writer) {
        workers.stage("attributes", source.size() + 2 * items);
        try (Scratch scratch = Scratch.inMemoryAtFirst(writer.folder())) {
            new Sorting(nodes, scratch).write(writer);
        }
        if (source.types().containsValue(AttributeType.TIME)) {
            writer.add(Section.HAS_TIMES, 1);
        }
    }

    private final class Sorting {
        private final int rows = source.size();
        private final NodeTable nodes;
        private final ItemSort sort;
        private final IntColumn slots;
        private final IntColumn owners;
        private final IntColumn codes;
        private long next;

        Sorting(NodeTable nodes, Scratch scratch) {
            this.nodes = nodes;
            this.sort = new ItemSort(
                    items,
                    columns.values().stream()
                            .mapToLong(column -> column.items)
                            .max()
                            .orElse(0),
                    textBytes,
                    scratch);
            this.slots = scratch.ints(items);
            this.owners = scratch.ints(items);
            this.codes = scratch.ints(items);
        }

        void write(IndexWriter writer) {
            forEachSlot((slot, row, _) -> read(
                    row,
                    (column, values) -> values.forEach(value -> {
                        slots.set(next, slot);
                        owners.set(next, column.number);
                        sort.add(next++, column.first + column.added++, value);
                    })));
            List<Layout> layouts = columns.values().stream().map(this::number).toList();
            long entries = columns.values().stream()
                    .filter(column -> layouts.get(column.number).isListed())
                    .mapToLong(column -> column.items)
                    .sum();
            AttributeTable table = AttributeTable.create(
                    layouts,
                    entries,
                    rows,
                    nodes,
                    names -> writer.add(Section.ATTRIBUTE_NAMES, names),
                    bytes -> writer.add(Section.ATTRIBUTE_VALUES, bytes));
            forEachSlot(table::setSlot);
            writeCodes(table);
            columns.values().forEach(column -> writePostings(column, table));
        }

        private void forEachSlot(AttributeTable.SlotVisitor visitor) {
            AttributeTable.forEachSlot(nodes, rows, (slot, row, node) -> {
                visitor.visit(slot, row, node);
                if (slot % REPORTED_ROWS == REPORTED_ROWS - 1) {
                    workers.advance(REPORTED_ROWS / 2);
                    workers.checkpoint();
                }
            });
        }

        /** Sorts a column's items, and gives each its code. */
        private Layout number(Column column) {
            sort.sort(column.first, column.first + column.items, workers);
            boolean sparse = column.present < Math.ceilDiv(rows, SPARSE_BELOW);
            int distinct = 0;
            int postings = sparse ? 0 : rows - column.present;
            long text = 0;
            for (long place = column.first; place < column.first + column.items; place++) {
                if (place == column.first || !sort.repeatsPrevious(place)) {
                    distinct++;
                    text += sort.text(place).byteSize();
                }
                codes.set(sort.item(place), distinct);
                postings += repeatsTag(column, place) ? 0 : 1;
            }
            workers.advance(column.items);
            return new Layout(column.name, column.type, sparse, distinct, postings, text);
        }

        /** A row may have a tag twice, but is posted once. */
        private boolean repeatsTag(Column column, long place) {
            return column.type == AttributeType.TAGS
                    && place > column.first
                    && codes.get(sort.item(place)) == codes.get(sort.item(place - 1))
                    && slots.get(sort.item(place)) == slots.get(sort.item(place - 1));
        }

        private void writeCodes(AttributeTable table) {
            long item = 0;
            long entry = 0;
            for (int slot = 0; slot < rows; slot++) {
                for (; item < items && slots.get(item) == slot; item++) {
                    AttributeColumn column = table.columns().get(owners.get(item));
                    if (column.layout().isListed()) {
                        table.setEntry(entry++, owners.get(item), codes.get(item));
                    } else {
                        column.setCode(slot, codes.get(item));
                    }
                }
                table.setEntryEnd(slot, entry);
            }
        }

        private void writePostings(Column column, AttributeTable table) {
            AttributeColumn out = table.columns().get(column.number);
            int posted = 0;
            for (int slot = 0; !out.layout().sparse() && posted < rows - column.present; slot++) {
                if (out.layout().isListed()
                        ? table.anyListed(out, slot, code -> code == AttributeColumn.MISSING)
                        : out.code(slot) == AttributeColumn.MISSING) {
                    out.setPosting(posted++, slot);
                }
            }
            int code = AttributeColumn.MISSING;
            for (long place = column.first; place < column.first + column.items; place++) {
                if (codes.get(sort.item(place)) > code) {
                    out.setStart(++code, posted);
                    if (AttributeColumn.isText(column.type)) {
                        out.setText(code, sort.text(place));
                    } else {
                        out.setKey(code, sort.key(place));
                    }
                }
                if (!repeatsTag(column, place)) {
                    out.setPosting(posted++, slots.get(sort.item(place)));
                }
            }
            out.setStart(code + 1, posted);
            workers.advance(column.items);
            workers.checkpoint();
        }
    }
}
