package dev.amphib.internal.search;

import dev.amphib.Ids;
import dev.amphib.internal.format.IndexFile;
import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lists of ids that a filter names, and the rows that they came to in the last index that used them. */
public final class IdSelection {
    private record Resolved(WeakReference<IndexFile> file, RowSet rows) {}

    private final @Nullable IdSelection earlier;
    private final Ids ids;
    private final boolean intersects;
    private volatile @Nullable Resolved resolved;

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

    public RowSet rowsIn(IndexFile file) {
        Resolved last = resolved;
        if (last == null || !last.file().refersTo(file)) {
            last = new Resolved(new WeakReference<>(file), resolve(file));
            resolved = last;
        }
        return last.rows();
    }

    private RowSet resolve(IndexFile file) {
        IntStream rows = IntStream.range(0, ids.size()).map(position -> file.rowOf(ids.get(position)));
        int indexRows = file.header().shape().rows();
        if (earlier == null) {
            return RowSet.of(rows, ids.size(), indexRows);
        }
        RowSet others = earlier.rowsIn(file);
        return intersects
                ? RowSet.of(
                        rows.filter(row -> row >= 0 && others.contains(row)),
                        Math.min(ids.size(), others.size()),
                        indexRows)
                : RowSet.of(IntStream.concat(rows, others.stream()), (long) ids.size() + others.size(), indexRows);
    }
}
