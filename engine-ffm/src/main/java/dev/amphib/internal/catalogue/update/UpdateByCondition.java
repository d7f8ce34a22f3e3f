package dev.amphib.internal.catalogue.update;

import dev.amphib.AttributeType;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.SchemaCheck;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.util.Bitmap;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives the same values to every item that passes a condition. */
public final class UpdateByCondition implements BulkUpdate {
    public static final String NAME = "the update";

    private final View view;
    private final Expression condition;
    private final Map<String, @Nullable Object> values;
    private final Map<String, AttributeType> types = new LinkedHashMap<>();

    public UpdateByCondition(
            View view, SchemaCheck schemaCheck, Expression condition, Map<String, @Nullable Object> given) {
        this.view = view;
        this.condition = view.check(condition);
        this.values = new LinkedHashMap<>(given);
        Map<String, AttributeType> all = schemaCheck
                .of(List.of(new Change.Update("", values)), _ -> NAME)
                .types();
        values.keySet().retainAll(all.keySet());
        values.keySet().forEach(name -> types.put(name, Objects.requireNonNull(all.get(name))));
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Map<String, AttributeType> types() {
        return types;
    }

    @Override
    public Bitmap rowsIn(int segment) {
        return view.segments().get(segment).passing(condition);
    }

    @Override
    public Collection<String> rewritten(int segment, int changed) {
        return PatchCompaction.isTooLarge(
                        view.schema(), view.segments().get(segment), changed, changed * Change.weigh(values))
                ? types.keySet()
                : List.of();
    }

    @Override
    public @Nullable Map<String, @Nullable Object> changeOf(int row, Function<String, @Nullable Object> present) {
        return condition.holds(present) ? values : null;
    }
}
