package dev.amphib.internal.view;

import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Values;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** One step of a write. Its values have been checked and copied. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public sealed interface Change {
    String id();

    record Put(String id, float[] vector, Map<String, Object> attributes) implements Change {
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

    record Remove(String id) implements Change {}

    /** Becomes a put of the item as it then is, and so never reaches the log. */
    record Update(String id, Map<String, Object> given, List<String> cleared) implements Change {
        public static Update of(String id, Map<String, ?> attributes, Supplier<String> place) {
            Map<String, Object> given = Values.normalise(attributes, place);
            return new Update(
                    id,
                    given,
                    attributes.keySet().stream()
                            .filter(name -> !given.containsKey(name))
                            .toList());
        }

        public Put applyTo(Put item) {
            Map<String, Object> attributes = new LinkedHashMap<>(item.attributes());
            attributes.putAll(given);
            cleared.forEach(attributes::remove);
            return new Put(id, item.vector(), attributes);
        }
    }

    static String placeOf(String id) {
        return "the item " + Faults.quote(id);
    }

    /** About the memory that it takes. */
    default long weight() {
        return 64
                + 2L * id().length()
                + switch (this) {
                    case Put put ->
                        (long) Float.BYTES * put.vector().length
                                + weigh(put.attributes().values());
                    case Update update -> weigh(update.given().values());
                    case Remove _ -> 0;
                };
    }

    private static long weigh(Collection<?> values) {
        return values.stream()
                .mapToLong(value -> 32
                        + (value instanceof String text
                                ? text.length()
                                : value instanceof List<?> tags ? weigh(tags) : 0))
                .sum();
    }
}
