package dev.amphib.internal.catalogue.view;

import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Values;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One step of a write. Its values have been checked and copied. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public sealed interface Change {
    /** What error messages call it. */
    String place();

    /** A change to one item. */
    sealed interface OfItem extends Change {
        String id();

        @Override
        default String place() {
            return placeOf(id());
        }
    }

    /** Sets a label, or removes it for null. */
    record Label(String name, @Nullable String value) implements Change {
        private static final int LONGEST = 1024;

        public static Label of(String name, @Nullable String value) {
            String text = Objects.requireNonNullElse(value, "");
            if (name.isEmpty()
                    || Math.max(name.length(), text.length()) > LONGEST
                    || !Values.isUnicode(name)
                    || !Values.isUnicode(text)) {
                throw Faults.badInput("the label " + Faults.quote(name)
                        + " needs a name, and its name and value must each be valid Unicode of at most " + LONGEST
                        + " characters");
            }
            return new Label(name, value);
        }

        @Override
        public String place() {
            return "the label " + Faults.quote(name);
        }
    }

    /** Makes known an attribute that has come with no value. */
    record Mention(String name) implements Change {
        @Override
        public String place() {
            return "the write";
        }
    }

    record Put(String id, float[] vector, Map<String, Object> attributes) implements OfItem {
        public static Put of(String id, float[] vector, Map<String, ?> attributes, Supplier<String> place) {
            Limits.checkId(id, place);
            if (vector.length < 1 || vector.length > Limits.MAX_DIMENSION) {
                throw Faults.badInput(place.get() + " has dimension " + vector.length + "; it must be from 1 to "
                        + Limits.MAX_DIMENSION);
            }
            float[] copy = vector.clone();
            for (int column = 0; column < copy.length; column++) {
                if (!Float.isFinite(copy[column])) {
                    throw Faults.badInput(place.get() + ", column " + column + " is " + copy[column]
                            + "; every value must be finite");
                }
            }
            return new Put(id, copy, Values.normalise(attributes, place));
        }
    }

    record Remove(String id) implements OfItem {}

    /** Stands for the removes that it comes to when its batch is made, and so is never logged. */
    record RemoveWhere(Expression condition) implements Change {
        @Override
        public String place() {
            return "the batch";
        }
    }

    /** Sets some of an item's attributes. A null clears one. */
    record Update(String id, Map<String, @Nullable Object> values) implements OfItem {
        public static Update of(String id, Map<String, ?> attributes, Supplier<String> place) {
            return new Update(id, valuesOf(attributes, place));
        }

        /** Normalises values, and keeps a null for each that is missing. */
        public static Map<String, @Nullable Object> valuesOf(Map<String, ?> attributes, Supplier<String> place) {
            Map<String, @Nullable Object> values = new LinkedHashMap<>(Values.normalise(attributes, place));
            attributes.keySet().forEach(name -> values.putIfAbsent(Objects.requireNonNull(name), null));
            return values;
        }

        public Put applyTo(Put item) {
            Map<String, Object> attributes = new LinkedHashMap<>(item.attributes());
            values.forEach((name, value) -> attributes.compute(name, (_, _) -> value));
            return new Put(id, item.vector(), attributes);
        }
    }

    static String placeOf(String id) {
        return "the item " + Faults.quote(id);
    }

    /** About the memory that it takes. */
    default long weight() {
        return 64
                + switch (this) {
                    case Put put ->
                        2L * put.id().length() + (long) Float.BYTES * put.vector().length + weigh(put.attributes());
                    case Update update -> 2L * update.id().length() + weigh(update.values());
                    case Remove remove -> 2L * remove.id().length();
                    case Label _, Mention _, RemoveWhere _ -> 0;
                };
    }

    static long weigh(Map<String, ? extends @Nullable Object> values) {
        long weight = 0;
        for (Object value : values.values()) {
            weight += Values.weigh(value);
        }
        return weight;
    }
}
