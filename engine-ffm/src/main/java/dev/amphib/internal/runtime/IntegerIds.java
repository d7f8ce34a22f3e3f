package dev.amphib.internal.runtime;

import dev.amphib.Ids;

/** Ids that were given as integers, and that a filter can use without spelling them. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record IntegerIds(long[] values) implements Ids {
    @Override
    public int size() {
        return values.length;
    }

    @Override
    public String get(int position) {
        return Long.toString(values[position]);
    }
}
