package dev.amphib.internal.view;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.format.RowStore;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.reuse.Ancestor;
import dev.amphib.internal.runtime.IntColumn;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.table.Edges;
import dev.amphib.internal.table.NodeTable;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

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

    /** The slice that most of the rows come from, if there is one and its graph has the edge counts that are wanted. */
    public @Nullable Ancestor ancestor(Settings wanted) {
        for (int i = 0; i < ends.length; i++) {
            RowStore store = slices.get(i).store();
            Edges edges = store.graph().edges();
            int end = ends[i];
            int start = end - slices.get(i).live();
            if (Ancestor.isLargeEnough(end - start, rows.size())
                    && wanted.hasEdges()
                    && edges.euclideanSlots() == wanted.euclideanSlots()
                    && edges.dominatorSlots() == wanted.dominatorSlots()) {
                return new Ancestor(
                        store.graph(),
                        store.calibration(),
                        position -> position >= start && position < end ? rows.get(position) : NodeTable.NO_ROW);
            }
        }
        return null;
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
