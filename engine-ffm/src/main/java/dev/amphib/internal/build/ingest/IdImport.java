package dev.amphib.internal.build.ingest;

import dev.amphib.Ids;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.table.IdTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Workers;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Streams the user's ids into the file, and refuses repeats and a wrong count. */
public final class IdImport {
    private IdImport() {}

    /** Returns whether every id is a 64-bit integer. */
    public static boolean write(Ids ids, int rows, IndexWriter writer, Workers workers) {
        workers.stage("ids", 2L * rows);
        MemorySegment ends = writer.add(Section.ID_ENDS, IdTable.endBytes(rows));
        if (ids.size() != rows) {
            String place = ids.size() > rows
                    ? "; " + ids.placeOf(rows) + " is the first too many"
                    : ids.size() > 0 ? "; the last is " + ids.placeOf(ids.size() - 1) : "";
            throw Faults.badInput(ids.name() + ": has " + ids.size() + " ids for " + rows + " vectors" + place);
        }
        AtomicLong length = new AtomicLong();
        AtomicBoolean integers = new AtomicBoolean(true);
        workers.inOrder(rows, row -> {
            String id = ids.get(row);
            IdTable.setEnd(ends, row, length.addAndGet(Limits.checkId(id, () -> ids.name() + ": " + ids.placeOf(row))));
            if (integers.get() && IdTable.asInteger(id) == null) {
                integers.set(false);
            }
        });
        IdTable table = new IdTable(
                ends,
                writer.add(Section.ID_TEXT, length.get()),
                writer.add(Section.ID_TABLE, IdTable.tableBytes(rows)));
        workers.inOrder(rows, row -> {
            int earlier = table.register(row, ids.get(row));
            if (earlier >= 0) {
                throw Faults.repeatedId(ids, row, earlier);
            }
        });
        return integers.get();
    }
}
