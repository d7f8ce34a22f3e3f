package dev.amphib;

import dev.amphib.internal.catalogue.ModelSwitch;
import dev.amphib.internal.catalogue.view.Change;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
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
    private boolean addsNew;
    private @Nullable Attributes newAttributes;
    private @Nullable Function<Change.Put, float[]> lateVectors;

    /** Takes a vector for each id, in any order and of any dimension. */
    public Replacement(Ids ids, Vectors vectors) {
        this.ids = Objects.requireNonNull(ids);
        this.vectors = Objects.requireNonNull(vectors);
    }

    /** Deletes the items that have no new vector, and would otherwise make the replacement fail. One that is put meanwhile is never deleted. */
    public Replacement dropMissing() {
        dropsMissing = true;
        return this;
    }

    /** Adds an item for each id that the catalogue lacks. Otherwise those are ignored. */
    public Replacement addNew() {
        addsNew = true;
        return this;
    }

    /** The same, with a row of attributes for each id. Only the rows of the new items are read. */
    public Replacement addNew(Attributes attributes) {
        newAttributes = Objects.requireNonNull(attributes);
        return addNew();
    }

    /**
     * Gets the new vector of an item that is put during the replacement, and that the model lacks. Without it, such an item makes the
     * replacement fail. It runs on the calling thread and must not write to the catalogue. Writers wait during its last few calls.
     */
    public Replacement lateVectors(Function<Item, float[]> vectorOf) {
        Objects.requireNonNull(vectorOf);
        lateVectors = item -> vectorOf.apply(new Item(item));
        return this;
    }

    /** As {@link Batch#label}. */
    @SuppressWarnings("exports") // Users do not need JSpecify to compile.
    public Replacement label(String name, @Nullable String value) {
        labels.add(Change.Label.of(name, value));
        return this;
    }

    ModelSwitch.Order order() {
        return new ModelSwitch.Order(
                ids, vectors, dropsMissing, addsNew, newAttributes, lateVectors, List.copyOf(labels));
    }
}
