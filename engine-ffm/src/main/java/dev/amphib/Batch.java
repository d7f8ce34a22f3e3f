package dev.amphib;

import dev.amphib.internal.view.Change;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Changes that {@link Catalogue#write} makes as one, in order. It copies what it is given. For one thread at a time. */
public final class Batch {
    final List<Change> steps = new ArrayList<>();

    /** Starts an empty batch. */
    public Batch() {}

    /** As {@link Catalogue#put(String, float[])}. */
    public Batch put(String id, float[] vector) {
        return put(id, vector, Map.of());
    }

    /** As {@link Catalogue#put(String, float[], Map)}. */
    public Batch put(String id, float[] vector, Map<String, ?> attributes) {
        steps.add(Change.Put.of(id, vector, attributes, () -> Change.placeOf(id)));
        return this;
    }

    /** As {@link Catalogue#update}. */
    public Batch update(String id, Map<String, ?> attributes) {
        steps.add(Change.Update.of(Objects.requireNonNull(id), attributes, () -> Change.placeOf(id)));
        return this;
    }

    /** As {@link Catalogue#delete(String)}. */
    public Batch delete(String id) {
        steps.add(new Change.Remove(Objects.requireNonNull(id)));
        return this;
    }
}
