package dev.amphib;

import dev.amphib.internal.catalogue.ModelSwitch;
import dev.amphib.internal.catalogue.view.Change;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The vectors of a new model, for {@link Catalogue#replaceVectors}. For one thread at a time.
 *
 * {@snippet class=dev.amphib.examples.Examples region=replacement}
 */
public final class Replacement {
    private final Ids ids;
    private final Vectors vectors;
    private final List<Change> labels = new ArrayList<>();
    private boolean dropsMissing;

    /** Takes a vector for each id, in any order and of any dimension. */
    public Replacement(Ids ids, Vectors vectors) {
        this.ids = Objects.requireNonNull(ids);
        this.vectors = Objects.requireNonNull(vectors);
    }

    /** Deletes the items that have no new vector. Otherwise they make the replacement fail. */
    public Replacement dropMissing() {
        dropsMissing = true;
        return this;
    }

    /** As {@link Batch#label}. */
    @SuppressWarnings("exports") // Users do not need JSpecify to compile.
    public Replacement label(String name, @Nullable String value) {
        labels.add(Change.Label.of(name, value));
        return this;
    }

    ModelSwitch.Order order() {
        return new ModelSwitch.Order(ids, vectors, dropsMissing, List.copyOf(labels));
    }
}
