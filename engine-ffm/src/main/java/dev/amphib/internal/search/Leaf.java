package dev.amphib.internal.search;

import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.util.ObjectPool;
import dev.amphib.internal.util.RefCount;
import org.jspecify.annotations.Nullable;

/** One segment as searches see it: an index file or a write buffer, with the searches that it keeps between uses. Thread-safe. */
public class Leaf {
    private final RowStore store;

    private final Route route;
    private final Columns columns;
    private final RefCount refCount;
    private final Usage usage = new Usage();
    private final ObjectPool<LeafSearch> searches = new ObjectPool<>();

    /**
     * Makes a leaf that its caller holds.
     *
     * @param chosenEdges the edge counts that the user chose when opening the index, if any
     * @param free closes the store once nobody holds the leaf
     */
    public Leaf(RowStore store, @Nullable Route chosenEdges, Runnable free) {
        this.store = store;
        this.columns = store instanceof IndexFile file ? Columns.of(file) : Columns.NONE;

        this.route = chosenEdges == null ? Route.all(store.graph().edges()) : chosenEdges;
        this.refCount = new RefCount(free);
    }

    public RowStore store() {
        return store;
    }

    /** The attributes as it was built with them. */
    public Columns columns() {
        return columns;
    }

    Route route() {
        return route;
    }

    public RefCount refCount() {
        return refCount;
    }

    public Usage usage() {
        return usage;
    }

    /** Whether it has no graph. */
    public boolean isScanned() {
        return !store.graph().hasEdges();
    }

    LeafSearch borrow() {
        store.checkUnchanged();
        LeafSearch search = searches.borrow();
        return search == null ? new LeafSearch(this) : search;
    }

    /** Fails if what the search read cannot be trusted. A search that has failed is never given back. */
    void giveBack(LeafSearch search) {
        store.checkUnchanged();
        searches.giveBack(search);
    }

    /** Names the cause of a search's failure, if it came from reading a mapping. */
    RuntimeException explain(Throwable failure) {
        return switch (failure) {
            case RowFilter.UserFailure own -> own.failure;
            case IllegalStateException _, IndexOutOfBoundsException _, InternalError _
            when store instanceof IndexFile file -> file.explain(failure);
            case InternalError error -> throw error;
            default -> (RuntimeException) failure;
        };
    }
}
