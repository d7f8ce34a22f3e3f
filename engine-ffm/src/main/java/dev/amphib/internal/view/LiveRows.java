package dev.amphib.internal.view;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.format.RowStore;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.search.Slice;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** The live rows of some slices, one after another, as a build reads them. */
public final class LiveRows {
    private final Schema schema;
    private final List<Slice> slices;
    private final int[] ends;
    private final IntColumn rows;

    public LiveRows(Schema schema, List<Slice> slices, Scratch scratch) {
        this.schema = schema;
        this.slices = slices;
        this.ends = new int[slices.size()];
        this.rows = scratch.ints(slices.stream().mapToLong(Slice::live).sum());
        AtomicInteger next = new AtomicInteger();
        for (int i = 0; i < ends.length; i++) {
            slices.get(i).liveRows().forEach(row -> rows.set(next.getAndIncrement(), row));
            ends[i] = next.get();
        }
    }

    private RowStore storeOf(int position) {
        return sliceOf(position).store();
    }

    private Slice sliceOf(int position) {
        int slice = 0;
        while (position >= ends[slice]) {
            slice++;
        }
        return slices.get(slice);
    }

    public Vectors vectors() {
        return Vectors.of(
                (int) rows.size(),
                schema.dimension(),
                (position, into) -> storeOf(position).readVector(rows.get(position), into));
    }

    public Ids ids() {
        return Ids.of((int) rows.size(), position -> storeOf(position).id(rows.get(position)));
    }

    public Attributes attributes() {
        return Attributes.of(
                (int) rows.size(),
                schema.types(),
                position -> sliceOf(position).attributesOf(rows.get(position), null));
    }
}
