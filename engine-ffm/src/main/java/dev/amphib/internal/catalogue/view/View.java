package dev.amphib.internal.catalogue.view;

import dev.amphib.internal.build.graph.Invariants;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.column.Patch;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.RefCount;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One state of a catalogue. It never changes, and its leaves stay open for as long as anyone holds it. */
public final class View extends Snapshot implements AutoCloseable {

    private final Schema schema;
    private final @Nullable Sample sample;
    /** Shared by the views that have the same leaves. */
    private final RefCount refCount;

    /** Takes the segments, largest first, and then the buffer. */
    View(Schema schema, @Nullable Sample sample, List<LeafReader> readers, RefCount refCount) {
        super(
                readers.getLast().store().path(),
                schema.settings().metric(),
                schema.dimension(),
                schema.types(),
                readers,
                schema.model());
        this.schema = schema;
        this.sample = sample;
        this.refCount = refCount;
    }

    /** Makes a view that its caller holds, and that takes its own hold of each leaf. */
    static View holding(Schema schema, @Nullable Sample sample, List<LeafReader> given) {
        List<LeafReader> readers = given.stream()
                .sorted(Comparator.comparingInt(reader -> reader.store() instanceof Buffer ? 0 : -reader.rows()))
                .toList();
        List<RefCount> parts = readers.stream().flatMap(LeafReader::refCounts).toList();
        parts.forEach(RefCount::retain);
        return new View(schema, sample, readers, new RefCount(() -> parts.forEach(RefCount::release)));
    }

    /** The same, with an empty buffer beside some segments. */
    public static View withEmptyBuffer(Path folder, Schema schema, @Nullable Sample sample, List<LeafReader> segments) {
        Buffer buffer = new Buffer(folder, schema, 0);
        View view = holding(
                schema,
                sample,
                Stream.concat(segments.stream(), Stream.of(new LeafReader(buffer.leaf(), 0, Bitmap.NONE)))
                        .toList());
        buffer.leaf().refCount().release();
        return view;
    }

    public Schema schema() {
        return schema;
    }

    @Override
    public Map<String, String> labels() {
        return schema.labels();
    }

    /** About the memory that the patches take. */
    public long patchWeight() {
        return segments().stream()
                .flatMap(reader -> reader.columns().patches().values().stream())
                .mapToLong(Patch::weight)
                .sum();
    }

    @Nullable
    public Sample sample() {
        return sample;
    }

    public List<LeafReader> segments() {
        return readers().subList(0, readers().size() - 1);
    }

    public LeafReader buffered() {
        return readers().getLast();
    }

    public Buffer buffer() {
        return (Buffer) buffered().store();
    }

    public RefCount refCount() {
        return refCount;
    }

    public List<IndexFile> files() {
        return segments().stream().map(reader -> ((Segment) reader.leaf()).file).toList();
    }

    public long deleted() {
        return readers().stream().mapToLong(reader -> reader.deleted().count()).sum();
    }

    /** The live rows that are in no segment yet. */
    public int unflushed() {
        return buffered().live();
    }

    /** The item at a row, numbered across all segments. */
    public Change.Put item(int row) {
        return new Change.Put(id(row), vector(row, new float[dimension()]), attributes(row, null));
    }

    /** What no file but the log holds: the patches of the live rows, and the live items of the buffer. */
    public Stream<Change> logged() {
        Stream<Change> updates = segments().stream()
                .mapMulti((reader, sink) -> reader.columns()
                        .patches()
                        .forEach((name, patch) -> patch.slots().forEach(slot -> {
                            int row = Objects.requireNonNull(reader.columns().slots())
                                    .rowOf(slot);
                            if (!reader.deleted().contains(row)) {
                                Map<String, @Nullable Object> value = new HashMap<>(2);
                                value.put(name, patch.get(slot));
                                sink.accept(new Change.Update(reader.store().id(row), value));
                            }
                        })));
        return Stream.concat(
                updates,
                buffered().liveRows().mapToObj(row -> item(firstRow(readers().size() - 1) + row)));
    }

    /** Checks every segment, and that no id is live twice. */
    public void verify() {
        files().forEach(Invariants::verify);
        segments().forEach(reader -> reader.columns().files().forEach(ColumnFile::verifyChecksums));
        for (int later = 1; later < readers().size(); later++) {
            LeafReader reader = readers().get(later);
            for (LeafReader earlier : readers().subList(0, later)) {
                reader.liveRows()
                        .mapToObj(reader.store()::id)
                        .filter(id -> earlier.liveRowOf(id) >= 0)
                        .findFirst()
                        .ifPresent(id -> {
                            throw Folder.damaged(name(), "the id " + Faults.quote(id) + " is live twice");
                        });
            }
        }
    }

    /** Ends one hold. */
    @Override
    public void close() {
        refCount.releaseAfterSearch();
    }
}
