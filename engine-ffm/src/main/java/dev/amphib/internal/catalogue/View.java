package dev.amphib.internal.catalogue;

import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.graph.Invariants;
import dev.amphib.internal.graph.Probes;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.search.Deletions;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One state of a catalogue. It never changes, and its parts stay open for as long as anyone holds it. */
public final class View implements AutoCloseable {
    /** A part, as far as this view sees it. */
    record Slice(Part part, int rows, Deletions deleted) {
        int live() {
            return rows - deleted.count();
        }

        IntStream liveRows() {
            return IntStream.range(0, rows).filter(row -> !deleted.contains(row));
        }

        int liveRowOf(String id) {
            int row = part.rowOf(id, rows);
            return row < 0 || deleted.contains(row) ? -1 : row;
        }
    }

    private final Schema schema;
    private final @Nullable Sample sample;
    /** The segments, largest first, and then the buffer. */
    private final List<Slice> slices;
    /** Shared by the views that have the same parts. */
    private final Holders holders;

    View(Schema schema, @Nullable Sample sample, List<Slice> slices, Holders holders) {
        this.schema = schema;
        this.sample = sample;
        this.slices = slices;
        this.holders = holders;
    }

    /** Makes a view that its caller holds, and that takes its own hold of each part. */
    static View holding(Schema schema, @Nullable Sample sample, List<Slice> given) {
        List<Slice> slices = given.stream()
                .sorted(Comparator.comparingInt(slice -> slice.part() instanceof Buffer ? 0 : -slice.rows()))
                .toList();
        List<Holders> parts =
                slices.stream().map(slice -> slice.part().holders()).toList();
        parts.forEach(Holders::retain);
        return new View(schema, sample, slices, new Holders(() -> parts.forEach(Holders::release)));
    }

    /** The same, with an empty buffer beside some segments. */
    static View withEmptyBuffer(Path folder, Schema schema, @Nullable Sample sample, List<Slice> segments) {
        Buffer buffer = new Buffer(folder, schema, segments.stream().map(Slice::part));
        View view = holding(
                schema,
                sample,
                Stream.concat(segments.stream(), Stream.of(new Slice(buffer, 0, Deletions.NONE)))
                        .toList());
        buffer.holders().release();
        return view;
    }

    public Schema schema() {
        return schema;
    }

    @Nullable
    Sample sample() {
        return sample;
    }

    List<Slice> slices() {
        return slices;
    }

    List<Slice> segments() {
        return slices.subList(0, slices.size() - 1);
    }

    Slice buffered() {
        return slices.getLast();
    }

    Buffer buffer() {
        return (Buffer) buffered().part();
    }

    Holders holders() {
        return holders;
    }

    public List<IndexFile> files() {
        return segments().stream().map(slice -> ((Segment) slice.part()).file).toList();
    }

    public long live() {
        long live = 0;
        for (Slice slice : slices) {
            live += slice.live();
        }
        return live;
    }

    public long deleted() {
        return slices.stream().mapToLong(slice -> slice.deleted().count()).sum();
    }

    /** The live rows that are in no segment yet. */
    public int unflushed() {
        return buffered().live();
    }

    /** What error messages call the catalogue. */
    public Path name() {
        return buffer().path();
    }

    /** Up to so many rows of the largest part, deleted or not. */
    public List<Change.Put> someItems(int most) {
        Slice largest = slices.getFirst();
        return Arrays.stream(Probes.sample(largest.rows(), most))
                .mapToObj(row -> item(largest.part(), row))
                .toList();
    }

    Change.Put item(Part part, int row) {
        float[] vector = new float[schema.dimension()];
        part.read(row, vector);
        return new Change.Put(part.id(row), vector, schema.conform(part.attributes(row, null)));
    }

    public Change.@Nullable Put get(String id) {
        for (Slice slice : slices) {
            int row = slice.liveRowOf(id);
            if (row >= 0) {
                return item(slice.part(), row);
            }
        }
        return null;
    }

    /** Checks every segment, and that no id is live twice. */
    public void verify() {
        files().forEach(Invariants::verify);
        for (int later = 1; later < slices.size(); later++) {
            Slice slice = slices.get(later);
            for (Slice earlier : slices.subList(0, later)) {
                slice.liveRows()
                        .mapToObj(slice.part()::id)
                        .filter(id -> earlier.liveRowOf(id) >= 0)
                        .findFirst()
                        .ifPresent(id -> {
                            throw Folder.damaged(buffer().path(), "the id " + Faults.quote(id) + " is live twice");
                        });
            }
        }
    }

    /** Ends one hold. */
    @Override
    public void close() {
        holders.releaseAfterSearch();
    }
}
