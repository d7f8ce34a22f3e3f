package dev.amphib.internal.catalogue.view;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.build.reuse.Ancestor;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The live rows of some segments, one after another, as a build reads them. */
public final class LiveRows {
    private final Schema schema;
    private final List<LeafReader> readers;
    private final int[] ends;
    private final IntColumn rows;

    public LiveRows(Schema schema, List<LeafReader> readers, Scratch scratch) {
        this.schema = schema;
        this.readers = readers;
        this.ends = new int[readers.size()];
        this.rows = scratch.ints(readers.stream().mapToLong(LeafReader::live).sum());
        AtomicInteger next = new AtomicInteger();
        for (int i = 0; i < ends.length; i++) {
            readers.get(i).liveRows().forEach(row -> rows.set(next.getAndIncrement(), row));
            ends[i] = next.get();
        }
    }

    private RowStore storeOf(int position) {
        return readerOf(position).store();
    }

    private LeafReader readerOf(int position) {
        int reader = 0;
        while (position >= ends[reader]) {
            reader++;
        }
        return readers.get(reader);
    }

    /** The segment that most of the rows come from, if there is one and its graph has the edge counts that are wanted. */
    public @Nullable Ancestor ancestor(Settings wanted) {
        for (int i = 0; i < ends.length; i++) {
            RowStore store = readers.get(i).store();
            Edges edges = store.graph().edges();
            int end = ends[i];
            int start = end - readers.get(i).live();
            if (Ancestor.isLargeEnough(end - start, rows.size())
                    && wanted.hasEdges()
                    && edges.euclideanSlots() == wanted.euclideanSlots()
                    && edges.dominatorSlots() == wanted.dominatorSlots()) {
                return new Ancestor(
                        store.graph(),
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
                position -> readerOf(position).attributesOf(rows.get(position), null));
    }
}
