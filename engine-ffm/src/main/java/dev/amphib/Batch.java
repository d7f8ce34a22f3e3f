package dev.amphib;

import dev.amphib.internal.catalogue.view.Change;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Changes that {@link Catalogue#write} makes as one, in order. It copies what it is given. For one thread at a time. */
public final class Batch {
    final List<Change> steps = new ArrayList<>();
    private final Set<String> valueless = new HashSet<>();

    /** Starts an empty batch. */
    public Batch() {}

    /** As {@link Catalogue#put(String, float[])}. */
    public Batch put(String id, float[] vector) {
        return put(id, vector, Map.of());
    }

    /** As {@link Catalogue#put(String, float[], Map)}. */
    public Batch put(String id, float[] vector, Map<String, ?> attributes) {
        Change.Put put = Change.Put.of(id, vector, attributes, () -> Change.placeOf(id));
        steps.add(put);
        if (put.attributes().size() < attributes.size()) {
            attributes.keySet().stream()
                    .filter(name -> !put.attributes().containsKey(name) && !name.isEmpty() && valueless.add(name))
                    .forEach(name -> steps.add(new Change.Mention(name)));
        }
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

    /** As {@link Catalogue#deleteWhere}. It sees the batch's earlier changes, and leaves its later ones alone. */
    public Batch deleteWhere(Condition condition) {
        steps.add(new Change.RemoveWhere(ImmutableCondition.expressionOf(condition)));
        return this;
    }

    /**
     * Sets one of the catalogue's {@link Catalogue#labels}, or removes it for null. There may be 100, with names and values of up to
     * 1,024 characters.
     */
    @SuppressWarnings("exports") // Users do not need JSpecify to compile.
    public Batch label(String name, @Nullable String value) {
        steps.add(Change.Label.of(name, value));
        return this;
    }
}
