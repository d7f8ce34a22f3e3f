package dev.amphib.internal.catalogue;

import dev.amphib.AttributeType;
import dev.amphib.internal.column.Columns;
import dev.amphib.internal.format.ColumnFile;
import dev.amphib.internal.runtime.Bitmap;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.sweep.ColumnFold;
import dev.amphib.internal.sweep.Folding;
import dev.amphib.internal.sweep.Sweep;
import dev.amphib.internal.table.NodeTable;
import dev.amphib.internal.view.Admission;
import dev.amphib.internal.view.Change;
import dev.amphib.internal.view.Segment;
import dev.amphib.internal.view.SliceEdit;
import dev.amphib.internal.view.View;
import dev.amphib.internal.view.ViewEdit;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Carries out {@link Sweep}s. It writes new columns while other writes go on, and then commits as if the whole sweep came at that
 * moment. No segment comes or goes meanwhile, so only deletes, patches and the buffer can have changed.
 */
record Sweeper(Journal journal, BooleanSupplier cancelled) {
    /** Makes a sweep of a view. */
    interface Plan<T extends Sweep> {
        T of(View view, Admission admission, Scratch scratch);
    }

    /** What a sweep did, given the view that it took effect on. */
    interface Report<T extends Sweep, R> {
        R of(T sweep, View last, long changed);
    }

    private record Part(
            Slice slice,
            int firstRow,
            Bitmap rows,
            @Nullable ColumnFile file) {}

    /**
     * Runs a sweep as one change with some more.
     *
     * @param files any that the other changes need
     */
    <T extends Sweep, R> R run(NewFiles files, Plan<T> plan, BiConsumer<T, ViewEdit> more, Report<T, R> report) {
        return journal.restructure(() -> {
            AtomicReference<@Nullable View> last = new AtomicReference<>();
            try (View view = journal.current.hold();
                    Scratch scratch = Scratch.inMemoryAtFirst(journal.folder.path())) {
                T sweep = plan.of(view, new ViewEdit(view).admission(), scratch);
                List<Part> parts = IntStream.range(0, view.segments().size())
                        .mapToObj(segment -> prepare(sweep, view, segment, files))
                        .toList();
                AtomicLong changed = new AtomicLong();
                files.commit(edit -> {
                    last.set(journal.current.hold());
                    changed.set(apply(sweep, parts, edit));
                    more.accept(sweep, edit);
                    return true;
                });
                return report.of(sweep, Objects.requireNonNull(last.get()), changed.get());
            } finally {
                CloseHelper.close(last.get());
            }
        });
    }

    <T extends Sweep, R> R run(Plan<T> plan, BiConsumer<T, ViewEdit> more, Report<T, R> report) {
        try (NewFiles files = new NewFiles(journal, cancelled)) {
            return run(files, plan, more, report);
        }
    }

    void fold() {
        run((view, _, _) -> new Folding(view), (_, _) -> {}, (_, _, changed) -> changed);
    }

    private static Part prepare(Sweep sweep, View view, int segment, NewFiles files) {
        Slice slice = view.segments().get(segment);
        int first = view.firstRow(segment);
        Bitmap rows = sweep.rowsIn(segment);
        List<String> names = List.copyOf(sweep.rewritten(segment, rows.count()));
        if (names.isEmpty()) {
            return new Part(slice, first, rows, null);
        }
        NewFiles.verify(slice, names);
        Map<String, AttributeType> types = new LinkedHashMap<>();
        names.forEach(name -> types.put(
                name,
                Objects.requireNonNull(
                        sweep.types().getOrDefault(name, view.types().get(name)))));
        Columns columns = slice.columns();
        if (sweep instanceof Folding
                && types.entrySet().stream()
                        .allMatch(type -> ColumnFold.suits(columns.stored(type.getKey()), type.getValue()))) {
            NodeTable nodes = slice.store().graph().nodes();
            return new Part(
                    slice,
                    first,
                    rows,
                    files.columns((Segment) slice.leaf(), writer -> ColumnFold.write(columns, names, nodes, writer)));
        }
        return new Part(slice, first, rows, files.columns((Segment) slice.leaf(), types, row -> {
            if (slice.deleted().contains(row)) {
                return Map.of();
            }
            Function<String, @Nullable Object> present = name -> asTyped(
                    columns.value(name, columns.slotOf(row)), view.types().get(name));
            return valuesOf(names, present, rows.contains(row) ? sweep.changeOf(first + row, present) : null);
        }));
    }

    private static @Nullable Object asTyped(@Nullable Object value, @Nullable AttributeType type) {
        return value instanceof Long whole && type == AttributeType.FLOAT ? (Object) whole.doubleValue() : value;
    }

    private static Map<String, @Nullable Object> valuesOf(
            Collection<String> names,
            Function<String, @Nullable Object> present,
            @Nullable Map<String, @Nullable Object> change) {
        Map<String, @Nullable Object> values = new HashMap<>(2 * names.size());
        names.forEach(name ->
                values.put(name, change != null && change.containsKey(name) ? change.get(name) : present.apply(name)));
        return values;
    }

    /** Returns how many items it changed. */
    private static long apply(Sweep sweep, List<Part> parts, ViewEdit edit) {
        Map<String, AttributeType> types = edit.schema().types();
        Function<Change.Put, @Nullable Map<String, @Nullable Object>> ofBuffered = sweep.begin(edit);
        AtomicLong changed = new AtomicLong();
        parts.forEach(part -> changed.addAndGet(
                apply(sweep, part, types, edit.partOf(part.slice().leaf()))));
        edit.rewriteBuffer(item -> {
            item.attributes().replaceAll((name, value) -> Objects.requireNonNull(asTyped(value, types.get(name))));
            Map<String, @Nullable Object> change = ofBuffered.apply(item);
            changed.addAndGet(change == null ? 0 : 1);
            return change == null ? item : new Change.Update(item.id(), change).applyTo(item);
        });
        return changed.get();
    }

    private static long apply(Sweep sweep, Part part, Map<String, AttributeType> types, SliceEdit edit) {
        Slice now = edit.finish();
        Bitmap.Editor open =
                now.columns().rowsPatchedSince(part.slice().columns()).edit();
        ColumnFile file = part.file();
        if (file == null) {
            part.rows().stream().forEach(open::add);
        } else {
            edit.changeColumns(columns -> columns.with(file));
        }
        Collection<String> names = (file == null ? sweep.types() : file.table().types()).keySet();
        long changed = part.rows().count()
                - now.deleted()
                        .since(part.slice().deleted())
                        .filter(part.rows()::contains)
                        .count();
        for (int row : open.finish().stream()
                .filter(row -> !now.deleted().contains(row))
                .toArray()) {
            Function<String, @Nullable Object> present = name -> asTyped(now.attributeOf(row, name), types.get(name));
            Map<String, @Nullable Object> change = sweep.changeOf(part.firstRow() + row, present);
            valuesOf(names, present, change).forEach((name, value) -> edit.set(row, name, value));
            changed += (change == null ? 0 : 1) - (part.rows().contains(row) ? 1 : 0);
        }
        return changed;
    }
}
