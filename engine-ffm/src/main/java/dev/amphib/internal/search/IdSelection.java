package dev.amphib.internal.search;

import dev.amphib.Ids;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.format.NodeTable;
import dev.amphib.internal.format.RowIds;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lists of ids that a filter names, and the rows that they came to in the last few indexes that used them. */
public final class IdSelection {
    /** More than a catalogue has segments. */
    private static final int MOST_REMEMBERED = 32;

    private record Resolved(WeakReference<IndexFile> file, RowSet rows) {}

    private final @Nullable IdSelection earlier;
    private final Ids ids;
    private final boolean intersects;
    private volatile List<Resolved> resolved = List.of();
    private volatile @Nullable IdSet set;

    private IdSelection(@Nullable IdSelection earlier, Ids ids, boolean intersects) {
        this.earlier = earlier;
        this.ids = Objects.requireNonNull(ids);
        this.intersects = intersects;
    }

    public static IdSelection intersection(@Nullable IdSelection earlier, Ids ids) {
        return new IdSelection(earlier, ids, true);
    }

    public static IdSelection union(@Nullable IdSelection earlier, Ids ids) {
        return new IdSelection(earlier, ids, false);
    }

    /** No fewer than the ids selected. */
    long size() {
        return earlier == null
                ? ids.size()
                : intersects ? Math.min(ids.size(), earlier.size()) : ids.size() + earlier.size();
    }

    /** Tests a row by its id, which spares looking up every id of the lists. */
    public boolean names(RowIds source, int row, boolean areIntegers) {
        IdSet own = set;
        if (own == null) {
            own = new IdSet(ids);
            set = own;
        }
        boolean isNamed = areIntegers ? own.contains(source.longId(row)) : own.contains(source.id(row));
        return (earlier == null || isNamed != intersects) ? isNamed : earlier.names(source, row, areIntegers);
    }

    @Nullable
    RowSet knownRowsIn(IndexFile file) {
        List<Resolved> known = resolved;
        for (int i = 0; i < known.size(); i++) {
            if (known.get(i).file().refersTo(file)) {
                return known.get(i).rows();
            }
        }
        return null;
    }

    RowSet rowsIn(IndexFile file) {
        RowSet rows = knownRowsIn(file);
        if (rows == null) {
            rows = resolve(file);
            List<Resolved> next = new ArrayList<>(List.of(new Resolved(new WeakReference<>(file), rows)));
            for (Resolved other : resolved) {
                IndexFile used = other.file().get();
                if (used != null && used.isOpen() && next.size() < MOST_REMEMBERED) {
                    next.add(other);
                }
            }
            resolved = next;
        }
        return rows;
    }

    private RowSet resolve(IndexFile file) {
        RowSet others = earlier == null ? null : earlier.rowsIn(file);
        RowSet.Builder rows = new RowSet.Builder(size(), file.header().shape().rows());
        if (others != null && !intersects) {
            others.stream().forEach(rows::add);
        }
        file.findRows(
                ids,
                others == null || !intersects
                        ? rows::add
                        : row -> rows.add(others.contains(row) ? row : NodeTable.NO_ROW));
        return rows.build();
    }
}
