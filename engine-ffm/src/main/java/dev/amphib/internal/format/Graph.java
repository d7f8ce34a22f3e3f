package dev.amphib.internal.format;

import dev.amphib.Metric;
import dev.amphib.internal.codes.CodeTable;
import dev.amphib.internal.codes.Space;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a search reads, whether from a finished file or one being built.
 *
 * @param codes absent where 8 bits cannot tell neighbours apart
 */
public record Graph(
        Metric metric,
        VectorTable vectors,
        NodeTable nodes,
        Space space,
        @Nullable CodeTable codes,
        EdgeTable edges,
        EntryPoints entries) {

    private static final int CACHED_NODES = 65_536;

    public void readPoint(int node, double[] into) {
        vectors.readPoint(nodes.row(node), into);
    }

    public Graph withCodes(CodeTable codes) {
        return new Graph(metric, vectors, nodes, space, codes, edges, entries);
    }

    public Graph withEntries(EntryPoints entries) {
        return new Graph(metric, vectors, nodes, space, codes, edges, entries);
    }

    /** Whether a walk mostly waits for memory. Loading ahead then pays; within the cache it only costs. */
    public boolean outgrowsCache() {
        return nodes.size() > CACHED_NODES;
    }
}
