package dev.amphib.io.internal.attributes;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.IdSpool;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.WholeIds;
import dev.amphib.io.internal.text.Numbers;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gives each vector its row of a table of attributes. */
public final class Join {
    private static final int SAMPLE = 1000;
    private static final String BY_POSITION = "--attributes-id none joins by position";

    private final Source source;
    private final CellTable cells;
    private final int size;
    private final @Nullable IdPositions vectorIds;
    /** For each vector, its row + 1, or 0. */
    private final MemorySegment rows;

    private final TypedTable table;
    private @Nullable Ids newIds;

    public Join(Source source, CellTable cells, int size, @Nullable Ids ids) throws IOException {
        this.source = source;
        this.cells = cells;
        this.size = size;
        this.vectorIds = ids == null ? null : new IdPositions(source, ids, "");
        this.rows = source.spool().zeros((long) size * Long.BYTES).map();
        int idColumn = chooseIdColumn();
        if (idColumn < 0) {
            joinByPosition();
        } else {
            joinOn(idColumn);
        }
        this.table = new TypedTable(
                        source,
                        cells,
                        column -> column == idColumn
                                || Names.isUnnamed(cells.names().get(column)))
                .checked();
        if (table.types().isEmpty()) {
            throw source.fault("has no column of attributes");
        }
    }

    public TypedTable table() {
        return table;
    }

    public int size() {
        return size;
    }

    /** -1 for a vector that has none. */
    public int rowOf(int vector) {
        return (int) rows.getAtIndex(Element.LONG, vector) - 1;
    }

    public @Nullable Ids newIds() {
        return newIds;
    }

    /** -1 if no vector has the id. */
    private int vectorOf(String id) {
        if (vectorIds != null) {
            return vectorIds.positionOf(id);
        }
        return id.matches("0|[1-9]\\d{0,9}") && Long.parseLong(id) < size ? Integer.parseInt(id) : -1;
    }

    private IntStream filledRows() {
        return IntStream.range(0, cells.size()).filter(row -> cells.blankness(row) == 0);
    }

    private String idAt(int row, int column) {
        Cell cell = cells.row(row).get(column);
        return cell == null ? "" : cell.text();
    }

    /** A name such as brand_id says little, so such a column's values must look like the vectors' ids too. */
    private int chooseIdColumn() {
        List<String> names = cells.names();
        String wanted = source.choices().idColumn;
        if (wanted != null) {
            boolean isNumber = Names.find(names, wanted) < 0
                    && wanted.matches("[1-9]\\d{0,5}")
                    && Integer.parseInt(wanted) <= names.size();
            return isNumber ? Integer.parseInt(wanted) - 1 : Names.chooseIds(source, names);
        }
        List<Integer> plain = IntStream.range(0, names.size())
                .filter(column -> Names.isPlainId(names.get(column)))
                .boxed()
                .toList();
        List<Integer> matching = IntStream.range(0, Math.min(names.size(), SAMPLE))
                .filter(this::holdsVectorIds)
                .boxed()
                .toList();
        List<Integer> both = plain.stream().filter(matching::contains).toList();
        List<Integer> named = matching.stream()
                .filter(column -> Names.suggestsIds(names.get(column)))
                .toList();
        List<Integer> likely =
                !both.isEmpty() ? both : !named.isEmpty() ? named : !matching.isEmpty() ? matching : plain;
        if (likely.size() > 1) {
            throw source.fault("has several columns that could hold ids: "
                    + Names.list(likely.stream().map(names::get).toList()) + ". Choose with --attributes-id NAME; "
                    + BY_POSITION);
        }
        return likely.isEmpty() ? -1 : likely.getFirst();
    }

    private boolean holdsVectorIds(int column) {
        String name = cells.names().get(column);
        boolean isNamedSo = Names.suggestsIds(name);
        if (!isNamedSo && vectorIds == null) {
            return false;
        }
        List<String> ids = filledRows()
                .limit(isNamedSo || column == 0 ? SAMPLE : 20)
                .mapToObj(row -> idAt(row, column).replaceFirst("^(\\d+)\\.0$", "$1"))
                .toList();
        boolean counts = IntStream.range(0, ids.size()).allMatch(i -> ids.get(i).equals(Integer.toString(i)));
        // Any column of small integers looks like ids that are small integers.
        boolean isTelling =
                isNamedSo || (Names.isUnnamed(name) && !counts) || !ids.stream().allMatch(Numbers::isInteger);
        long found = ids.stream().filter(id -> vectorOf(id) >= 0).distinct().count();
        boolean isLargerTable = isNamedSo
                && found > 0
                && vectorIds != null
                && filledRows().count() != size
                && ids.stream().distinct().count() == ids.size();
        return isTelling && (isLargerTable || found > (column == 0 || Names.isPlainId(name) ? 0.4 : 0.9) * ids.size());
    }

    /** Blank rows are gaps, unless the count shows them to be rows with no values. */
    private void joinByPosition() {
        int end = cells.size();
        while (end > size && cells.blankness(end - 1) != 0) {
            end--;
        }
        for (int most = 0; most <= CellTable.EMPTY_LINE; most++) {
            int blankest = most;
            Supplier<IntStream> taken =
                    () -> IntStream.range(0, cells.size()).filter(row -> cells.blankness(row) <= blankest);
            if (most == CellTable.EMPTY_LINE ? end == size : taken.get().count() == size) {
                AtomicInteger vector = new AtomicInteger();
                taken.get()
                        .limit(size)
                        .forEach(row -> rows.setAtIndex(Element.LONG, vector.getAndIncrement(), row + 1L));
                source.note("joined by position");
                return;
            }
        }
        throw source.fault("has " + filledRows().count() + " rows for " + size
                + " vectors, and no column that holds their ids. Name one with --attributes-id NAME");
    }

    private void joinOn(int column) throws IOException {
        String name = Names.quote(cells.names().get(column));
        IdSpool spool = new IdSpool(source, cells.unit());
        filledRows().forEach(row -> spool.add(idAt(row, column), cells.place(row)));
        boolean isText = filledRows()
                .limit(1)
                .anyMatch(row -> cells.row(row).getOrDefault(column, Cell.OTHER).kind() == Cell.Kind.TEXT);
        Ids ids = isText ? spool.finish() : WholeIds.respell(source, spool.finish());
        var _ = new IdPositions(
                source,
                ids,
                Names.isPlainId(cells.names().get(column))
                        ? ""
                        : ". If " + name + " is no column of ids, " + BY_POSITION);
        int[] unknown = {0, -1};
        PrimitiveIterator.OfInt filled = filledRows().iterator();
        for (int position = 0; position < ids.size(); position++) {
            int vector = vectorOf(ids.get(position));
            int row = filled.nextInt();
            if (vector >= 0) {
                rows.setAtIndex(Element.LONG, vector, row + 1L);
            } else if (unknown[0]++ == 0) {
                unknown[1] = position;
            }
        }
        if (unknown[0] == 0 && vectorIds == null && ids.size() == size && source.choices().keepsRowNumbers) {
            newIds = Ids.of(size, Integer::toString);
        }
        if (unknown[0] > 0 && vectorIds == null && ids.size() == size) {
            joinByPosition();
            source.note("the vectors take their ids from column " + name);
            newIds = ids;
            return;
        }
        String first = unknown[0] == 0
                ? ""
                : "the first is " + Names.quote(ids.get(unknown[1])) + " on " + ids.placeOf(unknown[1]);
        if (unknown[0] == ids.size() || (unknown[0] > 0 && vectorIds == null)) {
            throw source.fault(
                    ids.size() == 0
                            ? "has no rows"
                            : unknown[0] + " of the " + ids.size() + " ids in column " + name + " belong to no vector; "
                                    + first
                                    + (vectorIds == null
                                            ? ". The vectors have only row numbers, from 0: give them ids with --ids"
                                            : ". " + BY_POSITION));
        }
        source.note("joined on column " + name);
        if (unknown[0] > 0) {
            source.note("warning: " + unknown[0] + " rows have ids that no vector has, and are ignored; " + first);
        }
        if (ids.size() - unknown[0] < size) {
            source.note("warning: " + (size - ids.size() + unknown[0]) + " vectors have no row, and so no attributes");
        }
    }
}
