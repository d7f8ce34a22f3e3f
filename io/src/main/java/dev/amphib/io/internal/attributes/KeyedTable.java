package dev.amphib.io.internal.attributes;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.IdSpool;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Spool;
import dev.amphib.io.internal.source.WholeIds;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** A table of attributes that stands alone, with an id in each row. */
public record KeyedTable(Ids ids, TypedTable table, MemorySegment rows) {
    public static KeyedTable of(Source source, CellTable cells) throws IOException {
        // A cell that is left out may have been meant to be cleared, or to be kept.
        cells.refuseShortRows();
        int column = idColumnOf(source, cells.names());
        IdSpool ids = new IdSpool(source, cells.unit());
        Spool rows = source.spool();
        boolean isText = false;
        for (int row = 0; row < cells.size(); row++) {
            if (cells.blankness(row) == 0) {
                Cell id = cells.row(row).getOrDefault(column, Cell.NULL);
                isText |= id.kind() == Cell.Kind.TEXT;
                ids.add(id.text(), cells.place(row));
                rows.room(Long.BYTES).putLong(row);
            }
        }
        source.note("ids from column " + Names.quote(cells.names().get(column)));
        TypedTable table = new TypedTable(
                source,
                cells,
                other -> other == column || Names.isUnnamed(cells.names().get(other)));
        if (table.types().isEmpty()) {
            throw source.fault("has no column of attributes beside its ids");
        }
        return new KeyedTable(isText ? ids.finish() : WholeIds.respell(source, ids.finish()), table, rows.map());
    }

    private static int idColumnOf(Source source, List<String> names) {
        String wanted = source.choices().idColumn;
        List<String> free = names.stream()
                .filter(name ->
                        !source.choices().known.containsKey(source.choices().knownName(name)))
                .toList();
        List<String> plain = names.stream().filter(Names::isPlainId).toList();
        List<String> likely = wanted != null
                ? names.stream().filter(wanted::equalsIgnoreCase).toList()
                : !plain.isEmpty()
                        ? plain
                        : free.stream()
                                .filter(name -> Names.suggestsIds(name) || (free.size() == 1 && names.size() > 1))
                                .toList();
        if (likely.size() != 1) {
            throw source.fault(
                    "needs one column of ids, and has " + Names.list(names) + ". Name it with --id-column NAME");
        }
        return names.indexOf(likely.getFirst());
    }

    /** The table's row for the id at a position. */
    public int rowOf(int position) {
        return (int) rows.getAtIndex(Element.LONG, position);
    }
}
