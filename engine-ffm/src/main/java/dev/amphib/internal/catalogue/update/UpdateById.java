package dev.amphib.internal.catalogue.update;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.SchemaCheck;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gives each of some ids its own values. It keeps the values off the heap, so that the user's are read only once. */
public final class UpdateById implements BulkUpdate {
    private final View view;
    private final Ids ids;
    private final String name;
    private final IntFunction<String> placeOf;
    private final ValueSpool values;
    private final Map<String, AttributeType> types = new LinkedHashMap<>();

    /** For each row of the view, the position of its id + 1, or 0. */
    private final IntColumn positions;

    private final BitSet unknown = new BitSet();

    /** Checks every row, and refuses an item that comes twice. */
    public UpdateById(View view, SchemaCheck schemaCheck, Ids ids, Attributes attributes, Scratch scratch) {
        this.view = view;
        this.ids = ids;
        this.name = attributes.name();
        this.placeOf = position -> name + ": " + attributes.placeOf(position);
        this.values = new ValueSpool(ids.size(), scratch);
        this.positions =
                scratch.ints(view.readers().stream().mapToLong(LeafReader::rows).sum());
        Map<String, AttributeType> all = view.types();
        for (int position = 0; position < ids.size(); position++) {
            Faults.checkInterrupt();
            int at = position;
            Supplier<String> place = () -> placeOf.apply(at);
            Map<String, @Nullable Object> given = Change.Update.valuesOf(attributes.get(position), place);
            all = schemaCheck.widened(all, given, place);
            values.add(given);
            locate(position);
        }
        for (String changed : values.names()) {
            types.put(changed, all.getOrDefault(changed, AttributeType.UNKNOWN));
        }
        schemaCheck.of(view.dimension(), types, name);
    }

    private void locate(int position) {
        int row = view.rowOf(ids.get(position));
        if (row < 0) {
            unknown.set(position);
        } else if (positions.get(row) != 0) {
            throw Faults.repeatedId(ids, position, positions.get(row) - 1);
        } else {
            positions.set(row, position + 1);
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Map<String, AttributeType> types() {
        return types;
    }

    @Override
    public Bitmap rowsIn(int segment) {
        Bitmap.Editor rows = Bitmap.NONE.edit();
        IntStream.range(0, view.segments().get(segment).rows())
                .filter(row -> positions.get(view.firstRow(segment) + row) != 0)
                .forEach(rows::add);
        return rows.finish();
    }

    @Override
    public Collection<String> rewritten(int segment, int changed) {
        return PatchCompaction.isTooLarge(
                        view.schema(), view.segments().get(segment), changed, changed * values.meanWeight())
                ? types.keySet()
                : List.of();
    }

    @Override
    public @Nullable Map<String, @Nullable Object> changeOf(int row, Function<String, @Nullable Object> present) {
        return valuesAt(row < 0 ? -1 : positions.get(row) - 1);
    }

    private @Nullable Map<String, @Nullable Object> valuesAt(int position) {
        if (position < 0) {
            return null;
        }
        Map<String, @Nullable Object> given = values.get(position);
        SchemaCheck.convert(given, types, () -> placeOf.apply(position));
        return given;
    }

    @Override
    public Function<Change.Put, @Nullable Map<String, @Nullable Object>> begin(ViewEdit edit) {
        var _ = BulkUpdate.super.begin(edit);
        Map<String, Integer> arrivals = new HashMap<>();
        unknown.stream()
                .filter(position -> edit.isBuffered(ids.get(position)))
                .forEach(position -> arrivals.put(ids.get(position), position));
        return item -> {
            int row = view.rowOf(item.id());
            return valuesAt(row < 0 ? arrivals.getOrDefault(item.id(), -1) : positions.get(row) - 1);
        };
    }

    /** The positions of the ids that the view on which it took effect lacked. */
    public IntStream unknownIn(View last) {
        return last.equals(view)
                ? unknown.stream()
                : IntStream.range(0, ids.size()).filter(position -> last.rowOf(ids.get(position)) < 0);
    }
}
