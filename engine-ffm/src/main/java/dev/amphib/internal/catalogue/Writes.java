package dev.amphib.internal.catalogue;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.catalogue.update.SchemaChange;
import dev.amphib.internal.catalogue.update.UpdateByCondition;
import dev.amphib.internal.catalogue.update.UpdateById;
import dev.amphib.internal.catalogue.view.Buffer;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends each write the way that suits its size: a small one to the log, and a large one to new files. Thread-safe. */
public final class Writes {
    /** More deletes than this are saved as a bitmap, and not by their ids. */
    private static final int MOST_LOGGED_DELETES = 1 << 14;

    /** A write is one record of the log, so this is the most that damage to a record can cost. */
    private static final int MOST_LOGGED_PUTS = 1_000;

    private final Journal journal;
    private final Merger merger;
    private final SegmentMaker maker;
    private final BulkUpdater bulkUpdater;
    private final Store.Options options;

    Writes(Journal journal, Merger merger, SegmentMaker maker, Store.Options options) {
        this.journal = journal;
        this.merger = merger;
        this.maker = maker;
        this.bulkUpdater = new BulkUpdater(journal, merger::isClosed);
        this.options = options;
    }

    /** The most puts and updates that one record may hold. */
    private int mostLogged(int dimension) {
        int room = Buffer.mostRows(journal.current.peek().schema().bufferRows(), Math.max(1, dimension));
        return Math.clamp(Math.min(options.policy().flushRows(), room) - 1, 1, MOST_LOGGED_PUTS);
    }

    /** Logs what a plan gives, once there is room. The plan may run more than once. */
    private void log(Function<ViewEdit, List<Change>> plan, BiFunction<Change, Integer, String> placeOf) {
        for (long rows = journal.write(new Write(plan, placeOf));
                rows != Journal.MADE;
                rows = journal.write(new Write(plan, placeOf))) {
            merger.awaitRoom(rows);
        }
    }

    /** Makes some steps as one, and returns the ids that its updates and deletes did not find. */
    public List<String> apply(List<Change> steps) {
        BatchOutcomes outcomes = new BatchOutcomes(steps);
        int dimension = Math.max(
                journal.current.peek().schema().dimension(),
                steps.stream()
                        .mapToInt(step -> step instanceof Change.Put put ? put.vector().length : 0)
                        .max()
                        .orElse(0));
        long rows = steps.stream()
                .filter(step -> step instanceof Change.Put || step instanceof Change.Update)
                .count();
        if (rows > mostLogged(dimension)
                || steps.stream().anyMatch(this::deletesMany)
                || (steps.stream().filter(Change.OfItem.class::isInstance).count() > 1
                        && steps.stream().mapToLong(Change::weight).sum() > Imports.MOST_LOGGED_WEIGHT)) {
            return merger.runLargeWrite(new LargeBatch(journal, maker, outcomes)::write);
        }
        AtomicReference<List<String>> unknown = new AtomicReference<>(List.of());
        log(
                state -> {
                    List<Change> changes = outcomes.against(state);
                    unknown.set(outcomes.unknown(state::has));
                    return changes;
                },
                (change, _) -> change.place());
        return Objects.requireNonNull(unknown.get());
    }

    private boolean deletesMany(Change step) {
        if (!(step instanceof Change.RemoveWhere(Expression condition))) {
            return false;
        }
        try (View view = journal.current.hold()) {
            return view.live() > MOST_LOGGED_DELETES
                    && (!condition.names().allMatch(view.types()::containsKey)
                            || view.count(condition) > MOST_LOGGED_DELETES);
        }
    }

    /** Makes an update only if its item still has some attributes, and returns whether it did. */
    public boolean updateIf(Map<String, Object> expected, Change.Update update) {
        AtomicBoolean isMade = new AtomicBoolean();
        log(
                state -> {
                    Snapshot now = state.snapshot();
                    int row = now.rowOf(update.id());
                    isMade.set(row >= 0 && now.attributes(row, null).equals(expected));
                    return isMade.get() && !update.values().isEmpty() ? List.of(update) : List.of();
                },
                (change, _) -> change.place());
        return isMade.get();
    }

    /** Returns how many items it put. */
    public int putAll(Ids ids, Vectors vectors, @Nullable Attributes given) {
        Imports.checkCounts(ids, vectors, given);
        if (vectors.size() == 0) {
            return 0;
        }
        Limits.checkShape(vectors);
        Schema schema = journal.current.peek().schema();
        schema.checkDimension(vectors.dimension(), () -> Imports.placeOf(ids, vectors, 0));
        Attributes attributes = given == null ? null : Imports.conformed(given, schema);
        String source = attributes == null ? vectors.name() : attributes.name();
        List<Change> puts =
                vectors.size() <= mostLogged(vectors.dimension()) ? Imports.asPuts(ids, vectors, attributes) : null;
        if (puts != null) {
            Set<String> names =
                    attributes == null ? Set.of() : attributes.types().keySet();
            log(
                    state -> Stream.concat(
                                    puts.stream(),
                                    names.stream()
                                            .filter(name ->
                                                    !state.schema().types().containsKey(name))
                                            .map(Change.Mention::new))
                            .toList(),
                    (_, row) -> row < puts.size() ? Imports.placeOf(ids, vectors, row) : source);
            return vectors.size();
        }
        return merger.runLargeWrite(() -> {
            try (View view = journal.current.hold()) {
                maker.add(
                        maker.writing(view, view.schema().settings(), vectors, ids, attributes),
                        (edit, segment) -> edit.addReplacing(segment, source));
            }
            return vectors.size();
        });
    }

    /** Returns the ids that no item has. */
    public Ids updateAll(Ids ids, Attributes attributes) {
        if (attributes.size() != ids.size()) {
            throw Faults.badInput(attributes.name() + ": has " + attributes.size() + " rows of attributes for "
                    + ids.size() + " ids");
        }
        return bulkUpdater.run(
                (view, schemaCheck, scratch) -> new UpdateById(view, schemaCheck, ids, attributes, scratch),
                (_, _) -> {},
                (bulk, last, _) -> Imports.select(ids, bulk.unknownIn(last)));
    }

    /** Returns how many items passed. */
    public long updateWhere(Expression condition, Map<String, @Nullable Object> values) {
        long most = Math.min(
                mostLogged(journal.current.peek().dimension()),
                Imports.MOST_LOGGED_WEIGHT / Math.max(1, Change.weigh(values)));
        long logged = logWhere(condition, most, id -> new Change.Update(id, new LinkedHashMap<>(values)));
        return logged >= 0
                ? logged
                : bulkUpdater.run(
                        (view, schemaCheck, _) -> new UpdateByCondition(view, schemaCheck, condition, values),
                        (_, _) -> {},
                        (_, _, changed) -> changed);
    }

    /** Logs a change for each item that passes, and returns how many there were. If they are too many, it does nothing and returns -1. */
    private long logWhere(Expression condition, long most, Function<String, Change> changeOf) {
        AtomicLong count = new AtomicLong();
        log(
                state -> {
                    Snapshot now = state.snapshot();
                    List<Change> changes = new ArrayList<>();
                    for (PrimitiveIterator.OfInt rows = now.passing(condition);
                            rows.hasNext() && changes.size() <= most; ) {
                        changes.add(changeOf.apply(now.id(rows.nextInt())));
                    }
                    count.set(changes.size() > most ? -1 : changes.size());
                    return changes.size() > most ? List.of() : changes;
                },
                (change, _) -> change.place());
        return count.get();
    }

    /** Returns how many of the ids were there. */
    public long delete(Ids ids) {
        if (ids.size() > MOST_LOGGED_DELETES) {
            return deleteBy(edit -> IntStream.range(0, ids.size())
                    .filter(position -> edit.remove(ids.get(position)))
                    .count());
        }
        List<Change> steps = IntStream.range(0, ids.size())
                .mapToObj(ids::get)
                .distinct()
                .<Change>map(Change.Remove::new)
                .toList();
        return (long) steps.size() - apply(steps).size();
    }

    public long deleteWhere(Expression condition) {
        long logged = logWhere(condition, MOST_LOGGED_DELETES, Change.Remove::new);
        return logged >= 0 ? logged : deleteBy(edit -> edit.removeWhere(condition));
    }

    private long deleteBy(ToLongFunction<ViewEdit> removal) {
        AtomicLong removed = new AtomicLong();
        journal.change(edit -> removed.addAndGet(removal.applyAsLong(edit)) > 0);
        return removed.get();
    }

    /** Returns how many items it put. */
    public int adopt(Path path) {
        try (IndexFile index = IndexFile.open(path)) {
            Adoption adoption = new Adoption(index, options.settings());
            adoption.check(journal.current.peek().schema());
            return merger.runLargeWrite(() -> {
                try (View view = journal.current.hold()) {
                    maker.add(adoption.making(view, maker), adoption::enter);
                }
                return index.header().shape().rows();
            });
        }
    }

    /** Returns how many items' values it converted. */
    public long alter(SchemaChange.Steps steps) {
        return bulkUpdater.run(
                (view, _, _) -> new SchemaChange(view, steps), SchemaChange::finish, (_, _, changed) -> changed);
    }

    /** Returns the ids of the model that no item has. */
    public Ids replaceVectors(ModelSwitch.Order order) {
        return Imports.select(order.ids(), merger.runLargeWrite(new ModelSwitch(journal, maker, order)::run));
    }
}
