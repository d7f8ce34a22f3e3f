package dev.amphib.internal.store;

import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.paging.Paging;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Stored rows with their ids and attributes: an index file, or a catalogue's write buffer. */
public interface RowStore {
    /** What error messages call the rows. */
    Path path();

    Graph graph();

    Calibration calibration();

    default Paging paging() {
        return Paging.NONE;
    }

    /** Null if the attributes are in no table. */
    @Nullable
    AttributeTable attributes();

    /** Whether the ids are known to be integers, which {@link #longId} then reads without allocating. */
    boolean hasIntegerIds();

    String id(int row);

    /** Starts the cache misses of a row's id. The result means nothing, but must be used. */
    default int touchId(int row) {
        return 0;
    }

    /** Throws a NumberFormatException if the id is not an integer. */
    long longId(int row);

    /** The newest of the first rows that has an id, or -1. */
    int rowOf(String id, int rows);

    float[] readVector(int row, float[] into);

    /** The values that a row has of some attributes, or of all if none are named, in a new map. */
    Map<String, Object> attributesOf(int row, @Nullable List<String> names);

    default @Nullable Object attributeOf(int row, String name) {
        return attributesOf(row, List.of(name)).get(name);
    }

    /** Where the attributes are in no table: a number that none of an attribute's lies above, or else below. Null if it has none. */
    default @Nullable Object extreme(String name, boolean highest) {
        return null;
    }

    /** Likewise, the {@link Dates} clues of an attribute's texts. */
    default int dateClues(String name) {
        return 0;
    }

    /** Fails if the storage has changed under its readers. */
    default void checkUnchanged() {}
}
