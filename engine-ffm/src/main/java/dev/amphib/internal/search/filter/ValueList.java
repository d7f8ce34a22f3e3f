package dev.amphib.internal.search.filter;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.column.StoredColumn;
import dev.amphib.internal.util.TimeText;
import dev.amphib.internal.util.Values;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values after IN. They may be thousands, so the list remembers what it has been checked against and looked up in. Thread-safe. */
public final class ValueList {
    private final List<Object> values;
    private volatile @Nullable List<Object> sorted;

    /** The list as attributes of each type compare with it. */
    final Remembered<AttributeType, ValueList> checked = new Remembered<>();

    /** The slots of each column that have one of its values. */
    final Remembered<StoredColumn, CodeClause> matched = new Remembered<>();

    public ValueList(List<Object> values) {
        this.values = values;
    }

    Stream<Object> stream() {
        return values.stream();
    }

    boolean contains(Object value) {
        List<Object> ordered = sorted;
        if (ordered == null) {
            // Numbers of different kinds, and times in text, may compare equal without being in one order.
            boolean isOneKind =
                    stream().map(Object::getClass).distinct().count() == 1 && !(values.getFirst() instanceof TimeText);
            ordered = isOneKind ? stream().sorted(Values::compare).toList() : List.of();
            sorted = ordered;
        }
        return ordered.isEmpty()
                ? stream().anyMatch(listed -> Values.compare(value, listed) == 0)
                : Collections.binarySearch(ordered, value, Values::compare) >= 0;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ValueList list && values.equals(list.values);
    }

    @Override
    public int hashCode() {
        return values.hashCode();
    }
}
