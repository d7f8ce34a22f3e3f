package dev.amphib.internal.search.filter;

import dev.amphib.Ids;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.RowStore;
import org.jspecify.annotations.Nullable;

/** Lists of ids that a filter names, and the rows that they came to in the last few indexes that used them. */
public final class IdSelection {

    private final @Nullable IdSelection earlier;
    private final Ids ids;
    private final long @Nullable [] integers;
    private final boolean intersects;
    private final Remembered<IndexFile, RowSet> resolved = new Remembered<>();
    private volatile @Nullable IdSet set;

    /** Takes the ids as integers too, if they were given so, and either narrows an earlier selection or adds to it. */
    IdSelection(@Nullable IdSelection earlier, Ids ids, long @Nullable [] integers, boolean intersects) {
        this.earlier = earlier;
        this.ids = ids;
        this.integers = integers;
        this.intersects = intersects;
    }

    /** No fewer than the ids selected. */
    long size() {
        return earlier == null
                ? ids.size()
                : intersects ? Math.min(ids.size(), earlier.size()) : ids.size() + earlier.size();
    }

    /** Tests a row by its id, which spares looking up every id of the lists. */
    boolean names(RowStore source, int row) {
        IdSet own = set;
        if (own == null) {
            own = new IdSet(ids, integers);
            set = own;
        }
        boolean isNamed = source.hasIntegerIds() ? own.contains(source.longId(row)) : own.contains(source.id(row));
        return (earlier == null || isNamed != intersects) ? isNamed : earlier.names(source, row);
    }

    @Nullable
    RowSet knownRowsIn(IndexFile file) {
        return resolved.find(file);
    }

    RowSet rowsIn(IndexFile file) {
        RowSet rows = knownRowsIn(file);
        return rows == null ? resolved.add(file, resolve(file), IndexFile::isOpen) : rows;
    }

    private RowSet resolve(IndexFile file) {
        RowSet others = earlier == null ? null : earlier.rowsIn(file);
        return new RowSet(size(), file.header().shape().rows(), rows -> {
            if (others != null && !intersects) {
                others.stream().forEach(rows);
            }
            file.findRows(ids, integers, row -> {
                if (others == null || !intersects || others.contains(row)) {
                    rows.accept(row);
                }
            });
        });
    }
}
