package dev.amphib;

import static dev.amphib.ImmutableCondition.expressionOf;

import dev.amphib.internal.catalogue.CatalogueRepair;
import dev.amphib.internal.catalogue.Follower;
import dev.amphib.internal.catalogue.Store;
import dev.amphib.internal.catalogue.Writes;
import dev.amphib.internal.catalogue.folder.Disk;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.manifest.Backup;
import dev.amphib.internal.catalogue.manifest.History;
import dev.amphib.internal.catalogue.manifest.Manifest;
import dev.amphib.internal.catalogue.merge.Segments;
import dev.amphib.internal.catalogue.update.UpdateByCondition;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.CurrentView;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.monitor.Backlog;
import dev.amphib.internal.monitor.Monitor;
import dev.amphib.internal.monitor.Monitor.Counter;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Values;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A folder of items that change while it is searched. An item is an id, a vector and any {@link Attributes}. Thread-safe.
 *
 * <p>Each write is all or nothing, and is visible and durable when its call returns. One that is refused changes nothing.
 * One that fails for the disk is not visible, though it may be found whole after a crash. A search takes no lock, and sees one
 * state throughout.
 *
 * <p>The first vector sets the dimension, and an attribute's first value sets its type; integers may later become floats.
 * Failures are {@link AmphibException}s. A write to a catalogue that is open for reading is an {@link IllegalStateException}.
 *
 * {@snippet class=dev.amphib.examples.Examples region=catalogue}
 */
public final class Catalogue implements AutoCloseable, Searchable {
    private final CurrentView current;
    private final @Nullable Folder folder;
    private final @Nullable Store store;
    private final @Nullable Follower follower;
    private final Monitor monitor;
    private final SharedSearcher shared;

    private Catalogue(
            CurrentView current, @Nullable Folder folder, @Nullable Store store, @Nullable Follower follower) {
        this.current = current;
        this.monitor = current.monitor();
        this.shared = new SharedSearcher(monitor);
        this.folder = folder;
        this.store = store;
        this.follower = follower;
    }

    /** As {@link #open(Path, CatalogueOptions)}, with the defaults. */
    public static Catalogue open(Path folder) {
        return open(folder, CatalogueOptions.defaults());
    }

    /**
     * Opens a catalogue for writing, and makes it if the folder is absent or empty.
     *
     * @throws AmphibException if another writer has it, it is damaged, or the folder holds other things
     */
    public static Catalogue open(Path folder, CatalogueOptions options) {
        return open(new Folder(folder, Disk.REAL), options);
    }

    static Catalogue open(Folder folder, CatalogueOptions options) {
        Store store = Store.open(folder, options.options);
        return new Catalogue(store.current(), store.folder(), store, null);
    }

    /** Opens a catalogue for reading. It changes no file, and follows the writer's changes about 20 ms behind. */
    public static Catalogue read(Path folder) {
        Folder files = new Folder(folder, Disk.REAL);
        Follower follower = new Follower(files);
        follower.follow();
        return new Catalogue(follower.current(), files, null, follower);
    }

    /** Opens index files for reading as one, such as the shards of a large set. Each needs ids, which the others must not have. */
    public static Catalogue readIndexes(List<Path> indexes) {
        Limits.inRange("the number of indexes", indexes.size(), 1, Integer.MAX_VALUE);
        return new Catalogue(Follower.ofIndexes(indexes), null, null, null);
    }

    /**
     * Writes a new catalogue of all that can be trusted in a damaged catalogue or index file, which it only reads. An index
     * without ids gives its row numbers as ids. Of the options, only the threads and the progress listener apply.
     *
     * @param saved a new or empty folder
     * @throws AmphibException if the manifest, or the header of an index, is beyond repair
     */
    public static RepairReport repair(Path damaged, Path saved, CatalogueOptions options) {
        return new RepairReport(CatalogueRepair.run(damaged, saved, options.options));
    }

    private Store writer() {
        if (store == null) {
            throw new IllegalStateException("the catalogue is open for reading only");
        }
        return store;
    }

    private <T> T counted(Function<Writes, T> write) {
        Store own = writer();
        return monitor.counting(Counter.WRITES, Counter.WRITE_FAILURES, () -> own.write(write));
    }

    /** Adds an item with no attributes, or replaces the one with its id. */
    public void put(String id, float[] vector) {
        put(id, vector, Map.of());
    }

    /** Adds an item, or replaces the one with its id, attributes and all. */
    public void put(String id, float[] vector, Map<String, ?> attributes) {
        write(new Batch().put(id, vector, attributes));
    }

    /** Puts any number of items, whose ids must differ. Many are built into a segment on the calling thread, off the heap. */
    public void putAll(Ids ids, Vectors vectors) {
        counted(own -> own.putAll(ids, vectors, null));
    }

    /** The same, with attributes. */
    public void putAll(Ids ids, Vectors vectors, Attributes attributes) {
        counted(own -> own.putAll(ids, vectors, Objects.requireNonNull(attributes)));
    }

    /** Puts every item of an index that has ids, by verifying and copying its file. */
    public void adopt(Path index) {
        counted(own -> own.adopt(index));
    }

    /** Sets some of an item's attributes, and keeps the others. A null clears one. Returns false if no item has the id. */
    public boolean update(String id, Map<String, ?> attributes) {
        return apply(new Batch().update(id, attributes)).isEmpty();
    }

    /**
     * Updates an item by a function of its present attributes, with no other change to it in between. The function returns what {@link
     * #update} takes. It runs on the calling thread, and again if the item changes meanwhile.
     *
     * @return the attributes that the function was last given, or nothing if no item has the id
     */
    public Optional<Map<String, Object>> getAndUpdate(String id, Function<Map<String, Object>, Map<String, ?>> change) {
        while (true) {
            Optional<Map<String, Object>> seen = get(id).map(item -> Collections.unmodifiableMap(item.attributes()));
            if (seen.isEmpty()) {
                return seen;
            }
            Change.Update update = Change.Update.of(id, change.apply(seen.get()), () -> Change.placeOf(id));
            if (counted(own -> own.updateIf(seen.get(), update))) {
                return seen;
            }
        }
    }

    /**
     * Updates any number of items, off the heap. A row's null clears a value, and a name that it leaves out keeps its value.
     *
     * @return the ids that no item has, which are ignored. They are a view of those given
     */
    public Ids updateAll(Ids ids, Attributes attributes) {
        return counted(own -> own.updateAll(ids, attributes));
    }

    /** Gives the same values to every item that passes a condition, and returns how many did. */
    public long updateWhere(Condition condition, Map<String, ?> attributes) {
        return counted(own -> own.updateWhere(
                expressionOf(condition), Change.Update.valuesOf(attributes, () -> UpdateByCondition.NAME)));
    }

    /** Returns false if no item has the id. */
    public boolean delete(String id) {
        return apply(new Batch().delete(id)).isEmpty();
    }

    /** Returns how many of the ids were there. */
    public long delete(Ids ids) {
        return counted(own -> own.delete(ids));
    }

    /** Returns how many items passed the condition. */
    public long deleteWhere(Condition condition) {
        return counted(own -> own.deleteWhere(expressionOf(condition)));
    }

    /** Makes a batch's changes as one. */
    public void write(Batch batch) {
        apply(batch);
    }

    /** The same, and returns the ids of its updates and deletes that found no item. */
    public List<String> apply(Batch batch) {
        return counted(own -> own.apply(List.copyOf(batch.steps)));
    }

    /** Renames, drops, converts or declares attributes. Searches and other writes go on. */
    public void alter(Alteration alteration) {
        counted(own -> own.alter(alteration.steps()));
    }

    /**
     * Gives every item a new vector, in one step. It builds on the calling thread while searches and writes go on, and keeps each item's
     * attributes as they are when it ends. Any sample from {@link #calibrate(Vectors)} is dropped.
     *
     * @return the ids of the new vectors that no item has, which are ignored unless the replacement adds them
     * @throws AmphibException if an item has no new vector, unless the replacement drops it or can get one
     */
    public Ids replaceVectors(Replacement replacement) {
        return counted(own -> own.replaceVectors(replacement.order()));
    }

    /** The short texts that were written with the items, such as a model's version. {@link Hits#labels} has those of a search's own state. */
    public Map<String, String> labels() {
        return current.peek().labels();
    }

    /** The item with an id. */
    public Optional<Item> get(String id) {
        try (View view = current.hold()) {
            int row = view.rowOf(id);
            return row < 0 ? Optional.empty() : Optional.of(new Item(view.item(row)));
        }
    }

    @Override
    public Optional<float[]> vectorOf(String id) {
        return get(id).map(Item::vector);
    }

    @Override
    public Hits search(float[] query, int k) {
        return search(query, k, SearchOptions.defaults());
    }

    /** {@inheritDoc} Equal scores come in the order of their ids: integers by value, and then text. */
    @Override
    public Hits search(float[] query, int k, SearchOptions options) {
        try (View view = current.hold()) {
            return shared.search(view, query, k, options, NodeTable.NO_ROW);
        }
    }

    @Override
    public Hits searchLike(String id, int k, SearchOptions options) {
        try (View view = current.hold()) {
            return shared.searchLike(view, id, k, options);
        }
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, SearchOptions options) {
        return searchAll(queries, k, _ -> options);
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery) {
        return searchAll(queries, k, optionsOfQuery, SharedSearcher.cores());
    }

    @Override
    public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery, int threads) {
        try (View view = current.hold()) {
            return shared.searchAll(view, queries, k, optionsOfQuery, threads);
        }
    }

    /** The number of items. */
    public long size() {
        return current.peek().live();
    }

    @Override
    public int dimension() {
        return current.peek().schema().dimension();
    }

    @Override
    public Metric metric() {
        return current.peek().schema().settings().metric();
    }

    /** The name and type of every attribute that has had a value. */
    public Map<String, AttributeType> attributes() {
        Map<String, AttributeType> types = current.peek().types();
        return !types.containsValue(AttributeType.UNKNOWN)
                ? types
                : Collections.unmodifiableMap(
                        Values.renamed(types, name -> types.get(name) == AttributeType.UNKNOWN ? null : name));
    }

    @Override
    public long count(Condition condition) {
        try (View view = current.hold()) {
            return view.count(expressionOf(condition));
        }
    }

    @Override
    public Stream<Item> items(Condition condition) {
        View view = current.hold();
        return Item.streamOf(view, condition, view::close);
    }

    @Override
    public long count() {
        return size();
    }

    @Override
    public Map<String, AttributeType> attributeTypes() {
        return current.peek().types();
    }

    /** Rows, segments and disk use. */
    public CatalogueInfo info() {
        try (View view = current.hold()) {
            long bytes = folder != null
                    ? folder.bytes()
                    : view.files().stream()
                            .mapToLong(file -> file.header().fileLength())
                            .sum();
            return new CatalogueInfo(
                    view,
                    folder == null ? Manifest.VERSION : Manifest.versionOf(folder),
                    bytes,
                    store == null ? null : store.mergeFailure().orElse(null));
        }
    }

    /** For a reader: takes in now every write that has been acknowledged. A writer always has them. */
    public void refresh() {
        if (follower != null) {
            follower.refresh();
        }
    }

    /** Under {@link CatalogueOptions#syncEvery}, makes every write so far durable now. */
    public void sync() {
        writer().sync();
    }

    /** Merges the present items into one segment, on the calling thread. Searches and writes go on. */
    public void merge() {
        writer().mergeAll();
    }

    /** Waits until no merge is due in the background, even one that was put off to spare the cores. Throws if one fails. */
    public void awaitMerges() {
        writer().awaitMerges();
    }

    /** As {@link IndexBuilder#recalibrate(Path, Vectors)}, for every segment now and later. */
    public void calibrate(Vectors queries) {
        writer().calibrate(Objects.requireNonNull(queries));
    }

    /** Calibrates for queries of any kind again. */
    public void calibrate() {
        writer().calibrate(null);
    }

    /**
     * Copies the present state to a new or empty folder, which then opens as a catalogue. A reader can do this too. Into an earlier
     * backup of this catalogue it copies only what is new or damaged, and readers of that folder see the old state until the new is whole.
     *
     * @throws AmphibException if the folder holds anything else, a backup that has been written to since, or one with writes that this
     *     copy of the catalogue lacks
     */
    public void backUp(Path target) {
        Backup.run(
                current,
                this::refresh,
                () -> store != null ? store.history() : follower != null ? follower.history() : History.UNNAMED,
                target);
    }

    @Override
    public void warmUp() {
        try (View view = current.hold()) {
            WarmUp.warmUp(view, null);
        }
    }

    /** {@inheritDoc} It also reads the manifest and the log again, and finds any id that is live twice. */
    @Override
    public void verify() {
        try (View view = current.hold()) {
            view.verify();
        }
        if (folder != null) {
            new Follower(folder).close();
        }
    }

    @Override
    public Statistics statistics() {
        Backlog backlog = store != null ? store.backlog() : Segments.backlogOf(current, folder != null);
        return new Statistics(monitor, backlog, follower == null ? null : follower.lag());
    }

    @Override
    public RecallAudit auditRecall(double coreShare) {
        var _ = current.peek();
        return new RecallAudit(monitor.startAudit(coreShare));
    }

    @Override
    public void addLatencyListener(LongConsumer listener) {
        monitor.addListener(listener);
    }

    @Override
    public void removeLatencyListener(LongConsumer listener) {
        monitor.removeListener(listener);
    }

    /** Syncs, abandons any merge under way and frees the folder. Searches under way finish. Closing again does nothing. */
    @Override
    public void close() {
        monitor.stopAudit();
        if (store != null) {
            store.close();
        } else if (follower != null) {
            follower.close();
        } else {
            current.close();
        }
    }
}
