package dev.amphib;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Ids that were given as integers, and that a filter can use without spelling them. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record IntegerIds(long[] values) implements Ids {
    /** Null for ids of another kind. */
    static long @Nullable [] valuesOf(Ids ids) {
        return Objects.requireNonNull(ids) instanceof IntegerIds given ? given.values : null;
    }

    @Override
    public int size() {
        return values.length;
    }

    @Override
    public String get(int position) {
        return Long.toString(values[position]);
    }
}
