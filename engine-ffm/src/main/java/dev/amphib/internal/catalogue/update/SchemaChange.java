package dev.amphib.internal.catalogue.update;

import dev.amphib.AttributeType;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.search.filter.TypeCheck;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Values;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Changes the types of some attributes. Once that has taken effect, it renames, drops and adds others. */
public final class SchemaChange implements BulkUpdate {
    /**
     * What the user asks for. Each name is one that the catalogue has before the change, but a new type may go by the new name.
     *
     * @param isStrict null to leave it as it is
     * @param dayFirst how dates are read, or null to go by the attribute's own values
     */
    public record Steps(
            Map<String, String> renamed,
            Set<String> dropped,
            Map<String, AttributeType> retyped,
            Map<String, AttributeType> added,
            @Nullable Boolean isStrict,
            @Nullable Boolean dayFirst,
            List<Change> labels) {}

    private final View view;
    private final Steps steps;
    private final Map<String, AttributeType> types = new LinkedHashMap<>();
    private final Map<String, Integer> dateClues = new HashMap<>();

    public SchemaChange(View view, Steps steps) {
        this.view = view;
        this.steps = steps;
        Map<String, String> oldNames = new HashMap<>();
        steps.renamed().forEach((from, to) -> oldNames.put(to, from));
        steps.dropped().stream()
                .filter(steps.renamed()::containsKey)
                .findFirst()
                .ifPresent(name -> {
                    throw Faults.badInput(name() + ": " + Faults.quote(name) + " cannot be both dropped and renamed");
                });
        steps.retyped().forEach((given, type) -> {
            String name = oldNames.getOrDefault(given, given);
            TypeCheck.requireKnown(name, view.types());
            if (type != view.types().get(name)) {
                types.put(name, type);
                dateClues.put(name, type == AttributeType.TIME ? view.dateClues(name) : 0);
            }
        });
        var _ = altered(view.schema());
    }

    private @Nullable String newName(String name) {
        return steps.dropped().contains(name) ? null : steps.renamed().getOrDefault(name, name);
    }

    private Schema altered(Schema schema) {
        Stream.concat(steps.renamed().keySet().stream(), steps.dropped().stream())
                .forEach(name -> TypeCheck.requireKnown(name, schema.types()));
        Map<String, AttributeType> next = new LinkedHashMap<>();
        BiConsumer<@Nullable String, AttributeType> add = (name, type) -> {
            if (name != null) {
                Values.checkName(name, next.size() + 1, this::name);
                if (next.put(name, type) != null) {
                    throw Faults.badInput(name() + ": two attributes would be named " + Faults.quote(name));
                }
            }
        };
        schema.types().forEach((name, type) -> add.accept(newName(name), types.getOrDefault(name, type)));
        steps.added().forEach(add);
        boolean changesColumns =
                !types.isEmpty() || schema.types().keySet().stream().anyMatch(name -> !name.equals(newName(name)));
        return schema.altered(next, Objects.requireNonNullElse(steps.isStrict(), schema.isStrict()), changesColumns);
    }

    @Override
    public String name() {
        return view.name().toString();
    }

    @Override
    public Map<String, AttributeType> types() {
        return types;
    }

    @Override
    public Bitmap rowsIn(int segment) {
        Bitmap.Editor rows = Bitmap.NONE.edit();
        view.segments().get(segment).liveRows().filter(_ -> !types.isEmpty()).forEach(rows::add);
        return rows.finish();
    }

    @Override
    public Collection<String> rewritten(int segment, int changed) {
        return types.keySet();
    }

    @Override
    public Map<String, @Nullable Object> changeOf(int row, Function<String, @Nullable Object> present) {
        return changeOf(present, () -> view.id(row));
    }

    private Map<String, @Nullable Object> changeOf(Function<String, @Nullable Object> present, Supplier<String> id) {
        Map<String, @Nullable Object> values = new HashMap<>();
        types.forEach((name, type) -> {
            Object value = present.apply(name);
            int clues = type == AttributeType.TIME ? dateClues.getOrDefault(name, 0) | Dates.cluesOf(value) : 0;
            boolean isAmbiguous =
                    steps.dayFirst() == null && Dates.areAmbiguous(clues) && Dates.areAmbiguous(Dates.cluesOf(value));
            Object cast = value == null || isAmbiguous
                    ? null
                    : Conversions.exactly(
                            value, type, Objects.requireNonNullElse(steps.dayFirst(), Dates.putDayFirst(clues)));
            if (value != null && cast == null) {
                throw Faults.badInput(
                        name() + ": " + Change.placeOf(id.get()) + ", attribute " + Faults.quote(name) + ": "
                                + (isAmbiguous
                                        ? "in " + Faults.quote(value.toString())
                                                + " the day or the month could come first. Say which, as with --dates day-first"
                                        : Faults.quote(value.toString()) + " cannot be held among "
                                                + Values.describe(type) + " without loss. Update it first"));
            }
            values.put(name, cast);
        });
        return values;
    }

    @Override
    public Function<Change.Put, @Nullable Map<String, @Nullable Object>> begin(ViewEdit edit) {
        return item -> changeOf(item.attributes()::get, item::id);
    }

    /** The steps that follow the change of types. */
    public void finish(ViewEdit edit) {
        edit.setSchema(altered(edit.schema()));
        edit.rename(this::newName);
        edit.apply(steps.labels());
    }
}
