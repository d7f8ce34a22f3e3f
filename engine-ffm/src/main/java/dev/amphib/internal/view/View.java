package dev.amphib.internal.view;

import dev.amphib.internal.column.Patch;
import dev.amphib.internal.folder.Folder;
import dev.amphib.internal.format.ColumnFile;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.graph.Invariants;
import dev.amphib.internal.runtime.Bitmap;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.RefCount;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.search.Snapshot;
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
    View(Schema schema, @Nullable Sample sample, List<Slice> slices, RefCount refCount) {
        super(
                slices.getLast().store().path(),
                schema.settings().metric(),
                schema.dimension(),
                schema.types(),
                slices,
                schema.model());
        this.schema = schema;
        this.sample = sample;
        this.refCount = refCount;
    }

    /** Makes a view that its caller holds, and that takes its own hold of each leaf. */
    static View holding(Schema schema, @Nullable Sample sample, List<Slice> given) {
        List<Slice> slices = given.stream()
                .sorted(Comparator.comparingInt(slice -> slice.store() instanceof Buffer ? 0 : -slice.rows()))
                .toList();
        List<RefCount> parts = slices.stream().flatMap(Slice::refCounts).toList();
        parts.forEach(RefCount::retain);
        return new View(schema, sample, slices, new RefCount(() -> parts.forEach(RefCount::release)));
    }

    /** The same, with an empty buffer beside some segments. */
    public static View withEmptyBuffer(Path folder, Schema schema, @Nullable Sample sample, List<Slice> segments) {
        Buffer buffer = new Buffer(folder, schema, segments.stream().map(Slice::leaf), 0);
        View view = holding(
                schema,
                sample,
                Stream.concat(segments.stream(), Stream.of(new Slice(buffer.leaf(), 0, Bitmap.NONE)))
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
                .flatMap(slice -> slice.columns().patches().values().stream())
                .mapToLong(Patch::weight)
                .sum();
    }

    @Nullable
    public Sample sample() {
        return sample;
    }

    public List<Slice> segments() {
        return slices().subList(0, slices().size() - 1);
    }

    public Slice buffered() {
        return slices().getLast();
    }

    public Buffer buffer() {
        return (Buffer) buffered().store();
    }

    public RefCount refCount() {
        return refCount;
    }

    public List<IndexFile> files() {
        return segments().stream().map(slice -> ((Segment) slice.leaf()).file).toList();
    }

    public long deleted() {
        return slices().stream().mapToLong(slice -> slice.deleted().count()).sum();
    }

    /** The live rows that are in no segment yet. */
    public int unflushed() {
        return buffered().live();
    }

    /** The item at a row, numbered across all slices. */
    public Change.Put item(int row) {
        return new Change.Put(id(row), vector(row, new float[dimension()]), attributes(row, null));
    }

    /** What no file but the log holds: the patches of the live rows, and the live items of the buffer. */
    public Stream<Change> logged() {
        Stream<Change> updates = segments().stream()
                .mapMulti((slice, sink) -> slice.columns()
                        .patches()
                        .forEach((name, patch) -> patch.slots().forEach(slot -> {
                            int row = Objects.requireNonNull(slice.columns().slots())
                                    .rowOf(slot);
                            if (!slice.deleted().contains(row)) {
                                Map<String, @Nullable Object> value = new HashMap<>(2);
                                value.put(name, patch.get(slot));
                                sink.accept(new Change.Update(slice.store().id(row), value));
                            }
                        })));
        return Stream.concat(updates, buffered().liveRows().mapToObj(row -> item(firstRow(slices().size() - 1) + row)));
    }

    /** Checks every segment, and that no id is live twice. */
    public void verify() {
        files().forEach(Invariants::verify);
        segments().forEach(slice -> slice.columns().files().forEach(ColumnFile::verifyChecksums));
        for (int later = 1; later < slices().size(); later++) {
            Slice slice = slices().get(later);
            for (Slice earlier : slices().subList(0, later)) {
                slice.liveRows()
                        .mapToObj(slice.store()::id)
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
