package dev.amphib.internal.catalogue.view;

import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The next view, while one thread makes it. Dropping it changes nothing that a reader sees. */
public final class ViewEdit implements AutoCloseable {
    private final View base;
    private final List<LeafEdit> parts = new ArrayList<>();
    private final List<Buffer> made = new ArrayList<>();
    private Schema schema;
    private @Nullable Sample sample;
    private boolean hasOtherParts;

    public ViewEdit(View base) {
        this.base = base;
        this.schema = base.schema();
        this.sample = base.sample();
        base.readers().forEach(reader -> parts.add(new LeafEdit(reader)));
    }

    /** The view that it started from. */
    public View base() {
        return base;
    }

    public Schema schema() {
        return schema;
    }

    public Buffer buffer() {
        return (Buffer) parts.getLast().store;
    }

    public void setSample(@Nullable Sample next) {
        sample = next;
    }

    public void setBufferRows(int rows) {
        schema = schema.with(schema.settings(), rows);
    }

    /** Only the edges may change once there are vectors. */
    public void setSettings(Settings settings) {
        schema = schema.with(settings, schema.bufferRows());
    }

    public SchemaCheck schemaCheck() {
        return new SchemaCheck(
                schema, name -> parts.stream().anyMatch(part -> part.finish().hasLargeInteger(name)));
    }

    /** All that it holds now, as a snapshot that lasts only until the next change. */
    public Snapshot snapshot() {
        return new View(schema, sample, parts.stream().map(LeafEdit::finish).toList(), base.refCount());
    }

    /** The edit of a leaf, whose files may then change. */
    public LeafEdit partOf(Leaf leaf) {
        hasOtherParts = true;
        return parts.stream().filter(part -> part.leaf.equals(leaf)).findFirst().orElseThrow();
    }

    private @Nullable LeafEdit partWith(String id) {
        for (LeafEdit part : parts.reversed()) {
            if (part.liveRowOf(id) >= 0) {
                return part;
            }
        }
        return null;
    }

    private Change.Put buffered(LeafEdit part, int row) {
        return new Change.Put(
                part.store.id(row),
                part.store.readVector(row, new float[schema.dimension()]),
                part.store.attributesOf(row, null));
    }

    public boolean has(String id) {
        return partWith(id) != null;
    }

    public boolean isBuffered(String id) {
        return parts.getLast().liveRowOf(id) >= 0;
    }

    /** Returns whether the id was live. */
    public boolean remove(String id) {
        for (LeafEdit part : parts.reversed()) {
            int row = part.liveRowOf(id);
            if (row >= 0) {
                part.delete(row);
                return true;
            }
        }
        return false;
    }

    /** Takes a condition that has not been checked, and returns how many rows it removed. */
    public long removeWhere(Expression given) {
        Expression condition = snapshot().check(given);
        long removed = 0;
        for (LeafEdit part : parts) {
            Bitmap passing = part.finish().passing(condition);
            passing.stream().forEach(part::delete);
            removed += passing.count();
        }
        return removed;
    }

    /** How many rows some changes would add to the buffer. An item that is there already is updated by a new row. */
    public long rowsFor(List<Change> changes) {
        return changes.stream()
                .filter(change -> change instanceof Change.Put
                        || (change instanceof Change.Update update && isBuffered(update.id())))
                .count();
    }

    /** Makes changes that have been admitted, and that the buffer has room for. */
    public void apply(List<Change> changes, Schema next) {
        setSchema(next);
        for (Change change : changes) {
            switch (change) {
                case Change.Put put -> put(put);
                case Change.Update update -> update(update);
                case Change.Remove remove -> remove(remove.id());
                case Change.Label _, Change.Mention _ -> {}
                case Change.RemoveWhere _ -> throw new AssertionError(change);
            }
        }
    }

    /** Admits changes, and makes them. */
    public void apply(List<Change> changes) {
        apply(changes, schemaCheck().of(changes, at -> changes.get(at).place()));
    }

    private void put(Change.Put put) {
        remove(put.id());
        // A write that failed may have left rows behind.
        if (buffer().size() == buffer().capacity() || buffer().size() != parts.getLast().rows) {
            renewBuffer(true, item -> item);
        }
        buffer().append(put, new Object());
        parts.getLast().rows++;
    }

    private void update(Change.Update update) {
        LeafEdit part = partWith(update.id());
        if (part != null) {
            int row = part.liveRowOf(update.id());
            if (part.store instanceof Buffer) {
                put(update.applyTo(buffered(part, row)));
            } else {
                update.values().forEach((name, value) -> part.set(row, name, value));
            }
        }
    }

    public void setSchema(Schema next) {
        boolean isFirst = next.dimension() != schema.dimension();
        schema = next;
        if (isFirst) {
            renewBuffer(false, item -> item);
        }
    }

    /** Adds new items, which replace any with their ids. */
    public void addReplacing(Segment segment, String source) {
        Shape shape = segment.file.header().shape();
        if (shape.metric() != schema.settings().metric()) {
            throw Faults.badInput(source + ": was built for the metric " + shape.metric()
                    + ", but another write has since given the catalogue "
                    + schema.settings().metric() + ". Nothing was added; write it again");
        }
        LeafEdit added = new LeafEdit(segment);
        Schema next = schemaCheck()
                .of(shape.dimension(), added.finish(), segment.columns().types(), source);
        if (parts.stream().mapToLong(part -> part.rows).sum() + segment.rows() > Limits.MAX_ROWS) {
            throw Faults.badInput(source + ": would take the catalogue past the limit of " + Limits.MAX_ROWS + " rows");
        }
        setSchema(next);
        for (LeafEdit part : parts) {
            if (part.rows < segment.rows()) {
                IntStream.range(0, part.rows)
                        .filter(row -> segment.file.rowOf(part.store.id(row)) >= 0)
                        .forEach(part::delete);
            } else {
                IntStream.range(0, segment.rows())
                        .map(row -> part.liveRowOf(segment.file.id(row)))
                        .filter(row -> row >= 0)
                        .forEach(part::delete);
            }
        }
        parts.addFirst(added);
        hasOtherParts = true;
    }

    /**
     * Puts a segment in the place of the segments that it was made from, with the deletes and patches that they have had since.
     *
     * @param merged null if they had no live row
     */
    public void replace(List<LeafReader> inputs, @Nullable LeafEdit merged) {
        for (LeafReader input : inputs) {
            LeafReader now = null;
            IntStream lost;
            if (input.store() instanceof Buffer flushed) {
                lost = Arrays.stream(input.liveRows()
                        .filter(row -> !removeFlushed(flushed, row))
                        .toArray());
            } else {
                now = partOf(input.leaf()).finish();
                parts.remove(partOf(input.leaf()));
                lost = now.deleted().since(input.deleted());
            }
            if (merged != null) {
                lost.forEach(
                        row -> merged.delete(merged.store.rowOf(input.store().id(row), merged.rows)));
                merged.takePatchesOf(now == null ? input : now);
            }
        }
        if (merged != null) {
            parts.addFirst(merged);
        }
        hasOtherParts = true;
    }

    /** Returns false if that put has been deleted or replaced. */
    private boolean removeFlushed(Buffer flushed, int row) {
        int now = parts.getLast().liveRowOf(flushed.id(row));
        boolean isSame = now >= 0 && buffer().identity(now).equals(flushed.identity(row));
        if (isSame) {
            parts.getLast().delete(now);
        }
        return isSame;
    }

    /** Drops every item, and the sample, for some new segments. */
    public void restart(Schema next, List<LeafEdit> segments) {
        LeafEdit old = parts.getLast();
        IntStream.range(0, old.rows).forEach(old::delete);
        parts.clear();
        parts.addAll(segments);
        parts.add(old);
        schema = next;
        sample = null;
        renewBuffer(false, item -> item);
    }

    /** Gives each attribute a new name, or drops it for null. */
    public void rename(Function<String, @Nullable String> names) {
        parts.forEach(part -> part.changeColumns(columns -> columns.renamed(names)));
        rewriteBuffer(item -> new Change.Put(item.id(), item.vector(), Values.renamed(item.attributes(), names)));
    }

    /** Changes any of the buffer's items, and needs no room for it. Only a checkpoint saves that. */
    public void rewriteBuffer(UnaryOperator<Change.Put> change) {
        renewBuffer(false, change);
    }

    /** Makes the buffer hold the live rows alone, as a new log will. */
    public void compactBuffer() {
        if (parts.getLast().deleted.finish().count() > 0 || buffer().size() != parts.getLast().rows) {
            renewBuffer(false, item -> item);
        }
    }

    private void renewBuffer(boolean keepsDeleted, UnaryOperator<Change.Put> change) {
        LeafEdit old = parts.getLast();
        Buffer next = new Buffer(base.name(), schema, old.rows);
        made.add(next);
        IntStream.range(0, old.rows)
                .filter(row -> keepsDeleted || !old.deleted.contains(row))
                .forEach(row -> {
                    Change.Put item = buffered(old, row);
                    Change.Put changed = change.apply(item);
                    next.append(
                            changed,
                            changed.attributes().equals(item.attributes()) ? buffer().identity(row) : new Object());
                });
        parts.set(
                parts.size() - 1,
                new LeafEdit(
                        new LeafReader(next.leaf(), next.size(), keepsDeleted ? old.deleted.finish() : Bitmap.NONE)));
        hasOtherParts = true;
    }

    /** The view, to be published or else passed to {@link #discard}. */
    public View finish() {
        List<LeafReader> readers = parts.stream().map(LeafEdit::finish).toList();
        return hasOtherParts
                ? View.holding(schema, sample, readers)
                : new View(schema, sample, readers, base.refCount());
    }

    public void discard(View finished) {
        if (hasOtherParts) {
            finished.refCount().release();
        }
    }

    @Override
    public void close() {
        made.forEach(buffer -> buffer.leaf().refCount().release());
    }
}
