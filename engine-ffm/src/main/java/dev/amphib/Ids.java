package dev.amphib;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.IntFunction;

/**
 * A list of the user's own ids, which need not be on the heap. An id is text, compared exactly; an integer is the same
 * id as its decimal spelling. In an index built without ids, a row's id is its number.
 */
public interface Ids {
    /** The number of ids. */
    int size();

    /** The id at a position. */
    String get(int position);

    /** What error messages call this list, such as its file's name. */
    default String name() {
        return "ids";
    }

    /** What error messages call a position, such as a line of the file. */
    default String placeOf(int position) {
        return "row " + position;
    }

    /** Copies ids, in the collection's order. */
    static Ids of(Collection<String> ids) {
        List<String> copy = List.copyOf(ids);
        return of(copy.size(), copy::get);
    }

    /** Copies ids. */
    static Ids of(String... ids) {
        return of(List.of(ids));
    }

    /** Copies integer ids. */
    static Ids of(long... ids) {
        return new IntegerIds(ids.clone());
    }

    /** Copies integer ids. */
    static Ids of(int[] ids) {
        return of(Arrays.stream(ids).asLongStream().toArray());
    }

    /**
     * Copies ids that are {@code Long}s, {@code Integer}s, {@code UUID}s or text, in their order.
     *
     * @throws IllegalArgumentException if one is of another type
     */
    static Ids of(Iterable<?> ids) {
        if (ids instanceof Collection<?> known
                && known.stream().allMatch(id -> id instanceof Long || id instanceof Integer)) {
            return new IntegerIds(
                    known.stream().mapToLong(id -> ((Number) id).longValue()).toArray());
        }
        List<String> spelled = new ArrayList<>();
        for (Object id : ids) {
            spelled.add(
                    switch (id) {
                        case Long _, Integer _, Short _, BigInteger _, UUID _, CharSequence _ -> id.toString();
                        default ->
                            throw new IllegalArgumentException("an id must be an integer, a UUID or text, not a "
                                    + id.getClass().getName());
                    });
        }
        return of(spelled);
    }

    /** Views ids that a function supplies. It must always give the same id for a position. */
    static Ids of(int size, IntFunction<String> idAt) {
        return new Ids() {
            @Override
            public int size() {
                return size;
            }

            @Override
            public String get(int position) {
                return idAt.apply(Objects.checkIndex(position, size));
            }
        };
    }
}
