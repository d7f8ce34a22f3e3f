package dev.amphib.internal.view;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Metric;
import dev.amphib.internal.filter.Deletions;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.filter.TypeCheck;
import dev.amphib.internal.format.RowStore;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.runtime.Faults;
import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Values;
import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.search.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The next view, while one thread makes it. Dropping it changes nothing that a reader sees. */
public final class ViewEdit implements AutoCloseable {
    private static final class Edited {
        final Leaf leaf;
        final RowStore store;
        final Deletions.Editor deleted;
        int rows;

        Edited(Leaf leaf, int rows, Deletions deleted) {
            this.leaf = leaf;
            this.store = leaf.store();
            this.rows = rows;
            this.deleted = deleted.edit();
        }

        int liveRowOf(String id) {
            int row = store.rowOf(id, rows);
            return row < 0 || deleted.contains(row) ? -1 : row;
        }
    }

    private final View base;
    private final List<Edited> parts = new ArrayList<>();
    private final List<Buffer> made = new ArrayList<>();
    private Schema schema;
    private @Nullable Sample sample;
    private boolean hasOtherParts;

    public ViewEdit(View base) {
        this.base = base;
        this.schema = base.schema();
        this.sample = base.sample();
        base.slices().forEach(slice -> parts.add(new Edited(slice.leaf(), slice.rows(), slice.deleted())));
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
        schema = new Schema(schema.identity(), schema.settings(), schema.dimension(), schema.types(), rows);
    }

    /** Only the edges may change once there are vectors. */
    public void setSettings(Settings settings) {
        schema = schema.with(settings);
    }

    private Change.Put item(RowStore store, int row) {
        return new Change.Put(
                store.id(row), store.readVector(row, new float[schema.dimension()]), store.attributesOf(row, null));
    }

    public Change.@Nullable Put get(String id) {
        for (Edited edited : parts.reversed()) {
            int row = edited.liveRowOf(id);
            if (row >= 0) {
                return item(edited.store, row);
            }
        }
        return null;
    }

    public boolean has(String id) {
        return parts.stream().anyMatch(edited -> edited.liveRowOf(id) >= 0);
    }

    /** Returns whether the id was live. */
    public boolean remove(String id) {
        for (Edited edited : parts.reversed()) {
            int row = edited.liveRowOf(id);
            if (row >= 0) {
                edited.deleted.add(row);
                return true;
            }
        }
        return false;
    }

    /** Takes a condition that has not been checked, and returns how many rows it removed. */
    public long removeWhere(Expression given) {
        Expression condition = TypeCheck.resolve(given, schema.types());
        AtomicLong removed = new AtomicLong();
        for (Edited edited : parts) {
            IntConsumer remove = row -> {
                removed.addAndGet(edited.deleted.contains(row) ? 0 : 1);
                edited.deleted.add(row);
            };
            if (edited.leaf instanceof Segment segment) {
                segment.forEachPassing(condition, remove);
            } else {
                IntStream.range(0, edited.rows)
                        .filter(row -> condition.holds(name -> edited.store.attributeOf(row, name)))
                        .forEach(remove);
            }
        }
        return removed.get();
    }

    /** The schema once some changes are made. It refuses those that do not fit, and changes nothing. */
    public Schema admit(List<Change> changes, IntFunction<String> placeOf) {
        Schema next = schema;
        for (int i = 0; i < changes.size(); i++) {
            if (changes.get(i) instanceof Change.Put put) {
                int at = i;
                Supplier<String> place = () -> placeOf.apply(at);
                next.checkDimension(put.vector().length, place);
                next.round(put.vector(), place);
                Map<String, AttributeType> known = next.types();
                if (next.dimension() == 0
                        || put.attributes().entrySet().stream()
                                .anyMatch(entry -> known.get(entry.getKey()) != Values.typeOf(entry.getValue()))) {
                    Map<String, AttributeType> types = new LinkedHashMap<>(known);
                    Values.widen(types, put.attributes(), place);
                    next = next.with(put.vector().length, types);
                }
            }
        }
        checkWidening(next, () -> placeOf.apply(0));
        for (int i = 0; i < changes.size(); i++) {
            int at = i;
            Map<String, AttributeType> types = next.types();
            if (changes.get(i) instanceof Change.Put put) {
                put.attributes()
                        .replaceAll(
                                (name, value) -> Values.convert(value, types.get(name), name, () -> placeOf.apply(at)));
            }
        }
        return next;
    }

    /** The schema with some types added, for items of a dimension. */
    public Schema admit(int dimension, Map<String, AttributeType> given, String source) {
        schema.checkDimension(dimension, () -> source + ":");
        Map<String, AttributeType> types = new LinkedHashMap<>(schema.types());
        given.forEach((name, type) -> {
            AttributeType known = types.get(name);
            if (known != null && !Values.areAlike(known, type)) {
                throw Faults.badInput(source + ": the attribute " + Faults.quote(name) + " holds "
                        + Values.describe(type) + ", but in the catalogue it holds " + Values.describe(known));
            }
            types.put(name, known == AttributeType.FLOAT ? known : type);
            Values.checkName(name, types.size(), () -> source);
        });
        Schema next = schema.with(dimension, types);
        checkWidening(next, () -> source);
        return next;
    }

    private void checkWidening(Schema next, Supplier<String> place) {
        if (!next.equals(schema)) {
            schema.types().forEach((name, type) -> {
                if (type != next.types().get(name)
                        && parts.stream().anyMatch(edited -> edited.store.hasLargeInteger(name, edited.rows))) {
                    throw wouldRound(place.get(), name);
                }
            });
        }
    }

    private static AmphibException wouldRound(String place, String name) {
        return Faults.badInput(place + ": the attribute " + Faults.quote(name)
                + " would mix fractions with integers too large for a float to hold");
    }

    /** Makes changes that have been admitted, and that the buffer has room for. */
    public void apply(List<Change> changes, Schema next) {
        setSchema(next);
        for (Change change : changes) {
            remove(change.id());
            if (change instanceof Change.Put put) {
                // A write that failed may have left rows behind.
                if (buffer().size() == buffer().capacity() || buffer().size() != parts.getLast().rows) {
                    renewBuffer(true);
                }
                buffer().append(put, new Object());
                parts.getLast().rows++;
            }
        }
    }

    private void setSchema(Schema next) {
        boolean isFirst = next.dimension() != schema.dimension();
        schema = next;
        if (isFirst) {
            renewBuffer(false);
        }
    }

    /** Adds new items, which replace any with their ids. */
    public void addReplacing(Segment segment, String source) {
        Metric metric = segment.file.header().shape().metric();
        if (metric != schema.settings().metric()) {
            throw Faults.badInput(source + ": was built for the metric " + metric
                    + ", but another write has since given the catalogue "
                    + schema.settings().metric() + ". Nothing was added; write it again");
        }
        Schema next = admit(segment.file.header().shape().dimension(), segment.presentTypes(), source);
        segment.presentTypes().forEach((name, type) -> {
            if (type != next.types().get(name) && segment.file.hasLargeInteger(name, segment.rows())) {
                throw wouldRound(source, name);
            }
        });
        if (parts.stream().mapToLong(edited -> edited.rows).sum() + segment.rows() > Limits.MAX_ROWS) {
            throw Faults.badInput(source + ": would take the catalogue past the limit of " + Limits.MAX_ROWS + " rows");
        }
        setSchema(next);
        for (Edited edited : parts) {
            if (edited.rows < segment.rows()) {
                IntStream.range(0, edited.rows)
                        .filter(row -> segment.file.rowOf(edited.store.id(row)) >= 0)
                        .forEach(edited.deleted::add);
            } else {
                IntStream.range(0, segment.rows())
                        .map(row -> edited.liveRowOf(segment.file.id(row)))
                        .filter(row -> row >= 0)
                        .forEach(edited.deleted::add);
            }
        }
        parts.addFirst(new Edited(segment, segment.rows(), Deletions.NONE));
        hasOtherParts = true;
    }

    /**
     * Puts a segment in the place of the slices that it was made from, and deletes from it what they have lost since.
     *
     * @param merged null if they had no live row
     * @param keepsRows whether it is a copy of one segment, deleted rows and all
     */
    public void replace(List<Slice> inputs, @Nullable Segment merged, boolean keepsRows) {
        Edited added = merged == null
                ? null
                : new Edited(
                        merged, merged.rows(), keepsRows ? inputs.getFirst().deleted() : Deletions.NONE);
        for (Slice input : inputs) {
            IntStream lost;
            if (input.store() instanceof Buffer flushed) {
                lost = Arrays.stream(input.liveRows()
                        .filter(row -> !removeFlushed(flushed, row))
                        .toArray());
            } else {
                Edited now = parts.stream()
                        .filter(edited -> edited.leaf.equals(input.leaf()))
                        .findFirst()
                        .orElseThrow();
                parts.remove(now);
                lost = now.deleted.finish().since(input.deleted());
            }
            lost.forEach(row -> Objects.requireNonNull(added)
                    .deleted
                    .add(added.store.rowOf(input.store().id(row), added.rows)));
        }
        if (added != null) {
            parts.addFirst(added);
        }
        hasOtherParts = true;
    }

    /** Returns false if that put has been deleted or replaced. */
    private boolean removeFlushed(Buffer flushed, int row) {
        int now = parts.getLast().liveRowOf(flushed.id(row));
        boolean isSame = now >= 0 && buffer().identity(now).equals(flushed.identity(row));
        if (isSame) {
            parts.getLast().deleted.add(now);
        }
        return isSame;
    }

    /** Makes the buffer hold the live rows alone, as a new log will. */
    public void compactBuffer() {
        if (parts.getLast().deleted.finish().count() > 0 || buffer().size() != parts.getLast().rows) {
            renewBuffer(false);
        }
    }

    private void renewBuffer(boolean keepsDeleted) {
        Edited old = parts.getLast();
        Buffer next = new Buffer(
                base.name(), schema, parts.subList(0, parts.size() - 1).stream().map(edited -> edited.leaf), old.rows);
        made.add(next);
        IntStream.range(0, old.rows)
                .filter(row -> keepsDeleted || !old.deleted.contains(row))
                .forEach(row -> next.append(item(old.store, row), buffer().identity(row)));
        parts.set(
                parts.size() - 1,
                new Edited(next.leaf(), next.size(), keepsDeleted ? old.deleted.finish() : Deletions.NONE));
        hasOtherParts = true;
    }

    /** The view, to be published or else passed to {@link #discard}. */
    public View finish() {
        List<Slice> slices = parts.stream()
                .map(edited -> new Slice(edited.leaf, edited.rows, edited.deleted.finish()))
                .toList();
        return hasOtherParts ? View.holding(schema, sample, slices) : new View(schema, sample, slices, base.refCount());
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
