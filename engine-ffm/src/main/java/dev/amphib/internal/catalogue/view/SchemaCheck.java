package dev.amphib.internal.catalogue.view;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the schema that a write would leave, and refuses a write that does not fit. It changes no state.
 *
 * @param hasLargeInteger whether an attribute holds an integer that a float might round
 */
public record SchemaCheck(Schema schema, Predicate<String> hasLargeInteger) {
    /** Also puts the changes' values in the form that the catalogue keeps. */
    public Schema of(List<Change> changes, IntFunction<String> placeOf) {
        Schema next = schema;
        for (int i = 0; i < changes.size(); i++) {
            int at = i;
            Supplier<String> place = () -> placeOf.apply(at);
            next = switch (changes.get(i)) {
                case Change.Put put -> {
                    next.checkDimension(put.vector().length, place);
                    next.round(put.vector(), place);
                    yield next.with(put.vector().length, widened(next.types(), put.attributes(), place));
                }
                case Change.Update update -> next.with(next.dimension(), widened(next.types(), update.values(), place));
                case Change.Mention(String name) ->
                    new SchemaCheck(next, _ -> false)
                            .of(next.dimension(), Map.of(name, AttributeType.UNKNOWN), place.get());
                case Change.Label label -> next.with(label);
                case Change.Remove _, Change.RemoveWhere _ -> next;
            };
        }
        checkWidening(next, () -> placeOf.apply(0));
        Map<String, AttributeType> types = next.types();
        for (int i = 0; i < changes.size(); i++) {
            int at = i;
            if (changes.get(i) instanceof Change.Put put) {
                put.attributes()
                        .replaceAll(
                                (name, value) -> Values.convert(value, types.get(name), name, () -> placeOf.apply(at)));
            } else if (changes.get(i) instanceof Change.Update update) {
                convert(update.values(), types, () -> placeOf.apply(at));
            }
        }
        return next;
    }

    /** Puts values in the form that attributes of some types hold them in. */
    public static void convert(
            Map<String, @Nullable Object> values, Map<String, AttributeType> types, Supplier<String> place) {
        for (Map.Entry<String, @Nullable Object> entry : values.entrySet()) {
            Object value = entry.getValue();
            if (value != null) {
                entry.setValue(Values.convert(value, types.get(entry.getKey()), entry.getKey(), place));
            }
        }
    }

    /** The same types, if they take all the values as they are. */
    public Map<String, AttributeType> widened(
            Map<String, AttributeType> known, Map<String, ? extends @Nullable Object> values, Supplier<String> place) {
        Map<String, AttributeType> types = known;
        for (String name : values.keySet()) {
            Object value = values.get(name);
            AttributeType type = types.get(name);
            if (value != null
                    && (type == null
                            || (type != Values.typeOf(value)
                                    && !(type == AttributeType.FLOAT && value instanceof Long)))) {
                requireDeclared(name, place);
                types = types.size() == known.size() ? new LinkedHashMap<>(types) : types;
                Values.widen(types, Map.of(name, value), place);
            }
        }
        return types;
    }

    private void requireDeclared(String name, Supplier<String> place) {
        if (schema.isStrict() && !schema.types().containsKey(name)) {
            throw Faults.badInput(place.get() + ": the attribute " + Faults.quote(name)
                    + " has not been declared, and the catalogue is strict. Declare it by altering the catalogue");
        }
    }

    /** For items of a dimension, with attributes of some types. */
    public Schema of(int dimension, Map<String, AttributeType> given, String source) {
        schema.checkDimension(dimension, () -> source + ":");
        Map<String, AttributeType> types = new LinkedHashMap<>(schema.types());
        given.forEach((name, type) -> {
            AttributeType known = types.get(name);
            requireDeclared(name, () -> source);
            if (known != null && !Values.areAlike(known, type)) {
                throw Faults.badInput(source + ": the attribute " + Faults.quote(name) + " holds "
                        + Values.describe(type) + ", but in the catalogue it holds " + Values.describe(known));
            }
            types.put(name, Values.wider(known, type));
            Values.checkName(name, types.size(), () -> source);
        });
        Schema next = schema.with(dimension, types);
        checkWidening(next, () -> source);
        return next;
    }

    /** For a segment that brings new values. */
    public Schema of(int dimension, LeafReader reader, Map<String, AttributeType> given, String source) {
        Schema next = of(dimension, given, source);
        given.forEach((name, type) -> {
            if (type == AttributeType.INTEGER && next.types().get(name) != type && reader.hasLargeInteger(name)) {
                throw wouldRound(source, name);
            }
        });
        return next;
    }

    private void checkWidening(Schema next, Supplier<String> place) {
        if (!next.equals(schema)) {
            schema.types().forEach((name, type) -> {
                if (type == AttributeType.INTEGER && next.types().get(name) != type && hasLargeInteger.test(name)) {
                    throw wouldRound(place.get(), name);
                }
            });
        }
    }

    private static AmphibException wouldRound(String place, String name) {
        return Faults.badInput(place + ": the attribute " + Faults.quote(name)
                + " would mix fractions with integers too large for a float to hold");
    }
}
