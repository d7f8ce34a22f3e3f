package dev.amphib.internal.catalogue;

import dev.amphib.AttributeType;
import dev.amphib.internal.catalogue.update.BulkUpdate;
import dev.amphib.internal.catalogue.update.ColumnMerge;
import dev.amphib.internal.catalogue.update.PatchCompaction;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.LeafEdit;
import dev.amphib.internal.catalogue.view.SchemaCheck;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Scratch;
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
 * Carries out {@link BulkUpdate}s. It writes new columns while other writes go on, and then commits as if the whole update came at that
 * moment. No segment comes or goes meanwhile, so only deletes, patches and the buffer can have changed.
 */
record BulkUpdater(Journal journal, BooleanSupplier cancelled) {
    /** Makes a bulk update of a view. */
    interface Plan<T extends BulkUpdate> {
        T of(View view, SchemaCheck schemaCheck, Scratch scratch);
    }

    /** What a bulk update did, given the view that it took effect on. */
    interface Report<T extends BulkUpdate, R> {
        R of(T bulk, View last, long changed);
    }

    private record Part(
            LeafReader reader,
            int firstRow,
            Bitmap rows,
            @Nullable ColumnFile file) {}

    /**
     * Runs a bulk update as one change with some more.
     *
     * @param files any that the other changes need
     */
    <T extends BulkUpdate, R> R run(NewFiles files, Plan<T> plan, BiConsumer<T, ViewEdit> more, Report<T, R> report) {
        return journal.restructure(() -> {
            AtomicReference<@Nullable View> last = new AtomicReference<>();
            try (View view = journal.current.hold();
                    Scratch scratch = Scratch.inMemoryAtFirst(journal.folder.path())) {
                T bulk = plan.of(view, new ViewEdit(view).schemaCheck(), scratch);
                List<Part> parts = IntStream.range(0, view.segments().size())
                        .mapToObj(segment -> prepare(bulk, view, segment, files))
                        .toList();
                AtomicLong changed = new AtomicLong();
                files.commit(edit -> {
                    last.set(journal.current.hold());
                    changed.set(apply(bulk, parts, edit));
                    more.accept(bulk, edit);
                    return true;
                });
                return report.of(bulk, Objects.requireNonNull(last.get()), changed.get());
            } finally {
                CloseHelper.close(last.get());
            }
        });
    }

    <T extends BulkUpdate, R> R run(Plan<T> plan, BiConsumer<T, ViewEdit> more, Report<T, R> report) {
        try (NewFiles files = new NewFiles(journal, cancelled)) {
            return run(files, plan, more, report);
        }
    }

    void fold() {
        run((view, _, _) -> new PatchCompaction(view), (_, _) -> {}, (_, _, changed) -> changed);
    }

    private static Part prepare(BulkUpdate bulk, View view, int segment, NewFiles files) {
        LeafReader reader = view.segments().get(segment);
        int first = view.firstRow(segment);
        Bitmap rows = bulk.rowsIn(segment);
        List<String> names = List.copyOf(bulk.rewritten(segment, rows.count()));
        if (names.isEmpty()) {
            return new Part(reader, first, rows, null);
        }
        NewFiles.verify(reader, names);
        Map<String, AttributeType> types = new LinkedHashMap<>();
        names.forEach(name -> types.put(
                name,
                Objects.requireNonNull(
                        bulk.types().getOrDefault(name, view.types().get(name)))));
        Columns columns = reader.columns();
        if (bulk instanceof PatchCompaction
                && types.entrySet().stream()
                        .allMatch(type -> ColumnMerge.suits(columns.stored(type.getKey()), type.getValue()))) {
            NodeTable nodes = reader.store().graph().nodes();
            return new Part(
                    reader,
                    first,
                    rows,
                    files.columns((Segment) reader.leaf(), writer -> ColumnMerge.write(columns, names, nodes, writer)));
        }
        return new Part(reader, first, rows, files.columns((Segment) reader.leaf(), types, row -> {
            if (reader.deleted().contains(row)) {
                return Map.of();
            }
            Function<String, @Nullable Object> present = name -> asTyped(
                    columns.value(name, columns.slotOf(row)), view.types().get(name));
            return valuesOf(names, present, rows.contains(row) ? bulk.changeOf(first + row, present) : null);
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
    private static long apply(BulkUpdate bulk, List<Part> parts, ViewEdit edit) {
        Map<String, AttributeType> types = edit.schema().types();
        Function<Change.Put, @Nullable Map<String, @Nullable Object>> ofBuffered = bulk.begin(edit);
        AtomicLong changed = new AtomicLong();
        parts.forEach(part -> changed.addAndGet(
                apply(bulk, part, types, edit.partOf(part.reader().leaf()))));
        edit.rewriteBuffer(item -> {
            item.attributes().replaceAll((name, value) -> Objects.requireNonNull(asTyped(value, types.get(name))));
            Map<String, @Nullable Object> change = ofBuffered.apply(item);
            changed.addAndGet(change == null ? 0 : 1);
            return change == null ? item : new Change.Update(item.id(), change).applyTo(item);
        });
        return changed.get();
    }

    private static long apply(BulkUpdate bulk, Part part, Map<String, AttributeType> types, LeafEdit edit) {
        LeafReader now = edit.finish();
        Bitmap.Editor open =
                now.columns().rowsPatchedSince(part.reader().columns()).edit();
        ColumnFile file = part.file();
        if (file == null) {
            part.rows().stream().forEach(open::add);
        } else {
            edit.changeColumns(columns -> columns.with(file));
        }
        Collection<String> names = (file == null ? bulk.types() : file.table().types()).keySet();
        long changed = part.rows().count()
                - now.deleted()
                        .since(part.reader().deleted())
                        .filter(part.rows()::contains)
                        .count();
        for (int row : open.finish().stream()
                .filter(row -> !now.deleted().contains(row))
                .toArray()) {
            Function<String, @Nullable Object> present = name -> asTyped(now.attributeOf(row, name), types.get(name));
            Map<String, @Nullable Object> change = bulk.changeOf(part.firstRow() + row, present);
            valuesOf(names, present, change).forEach((name, value) -> edit.set(row, name, value));
            changed += (change == null ? 0 : 1) - (part.rows().contains(row) ? 1 : 0);
        }
        return changed;
    }
}
