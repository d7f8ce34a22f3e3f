package dev.amphib;

import dev.amphib.internal.catalogue.update.SchemaChange;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.util.Faults;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Changes to a catalogue's attributes, which {@link Catalogue#alter} makes as one. Each name is one that the catalogue has before
 * the change, but {@link #type} also takes an attribute's new name. For one thread at a time.
 */
public final class Alteration {
    private final Map<String, String> renamed = new LinkedHashMap<>();
    private final Set<String> dropped = new LinkedHashSet<>();
    private final Map<String, AttributeType> retyped = new LinkedHashMap<>();
    private final Map<String, AttributeType> added = new LinkedHashMap<>();
    private final List<Change> labels = new ArrayList<>();
    private @Nullable Boolean isStrict;
    private @Nullable Boolean dayFirst;

    /** Starts with no change. */
    public Alteration() {}

    private static <T> void putOnce(Map<String, T> steps, String name, T value) {
        T earlier = steps.putIfAbsent(Objects.requireNonNull(name), Objects.requireNonNull(value));
        if (earlier != null && !earlier.equals(value)) {
            throw new IllegalArgumentException(
                    "the attribute " + Faults.quote(name) + " cannot become both " + earlier + " and " + value);
        }
    }

    /** Gives an attribute another name. */
    public Alteration rename(String name, String newName) {
        putOnce(renamed, name, newName);
        return this;
    }

    /** Removes an attribute. Its values stay on the disk until their segments are merged. */
    public Alteration drop(String name) {
        dropped.add(Objects.requireNonNull(name));
        return this;
    }

    /** Converts an attribute's values. If one would not convert back, as 01067 from an integer, the whole alteration is refused. */
    public Alteration type(String name, AttributeType type) {
        putOnce(retyped, name, type);
        return this;
    }

    /** Says, for text that becomes times, whether the day comes before the month. Without it, the texts must show which. */
    public Alteration dayFirst(boolean isSo) {
        dayFirst = isSo;
        return this;
    }

    /** Declares an attribute that no item has yet. */
    public Alteration add(String name, AttributeType type) {
        putOnce(added, name, type);
        return this;
    }

    /** Sets whether the catalogue refuses a write that names an attribute which it does not have. At first it does not. */
    public Alteration strict(boolean isSo) {
        isStrict = isSo;
        return this;
    }

    /** As {@link Batch#label}. */
    @SuppressWarnings("exports") // Users do not need JSpecify to compile.
    public Alteration label(String name, @Nullable String value) {
        labels.add(Change.Label.of(name, value));
        return this;
    }

    SchemaChange.Steps steps() {
        return new SchemaChange.Steps(renamed, dropped, retyped, added, isStrict, dayFirst, labels);
    }
}
