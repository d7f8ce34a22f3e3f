package dev.amphib.internal.walk;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.filter.RowFilter;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.table.Edges;
import dev.amphib.internal.table.EntryPoints;
import dev.amphib.internal.table.Graph;

/**
 * Edges among the qualifying nodes alone, which lead through a rejected neighbour to that one's neighbours without scoring it
 * (Patel, Kraft, Guestrin and Zaharia, ACORN, 2024). They serve where the qualifying rows are many but lie far from the
 * query's best answers. Those may then form islands, so a walk starts from a sample of them that is spread over the graph.
 */
public final class TwoHopEdges implements Edges {
    public static final int ENTRIES = 1024;

    private static final int MOST_PROBES = 1 << 17;

    private final Graph graph;
    private final int[] entries = new int[ENTRIES];
    private final int[] probes = new int[256];
    private final RowFilter filter;

    public TwoHopEdges(Graph graph, RowFilter filter) {
        this.graph = graph;
        this.filter = filter;
    }

    /** The graph of the qualifying nodes, which starts from the last sample. */
    public Graph asGraph() {
        return new Graph(
                graph.metric(),
                graph.vectors(),
                graph.nodes(),
                graph.space(),
                graph.codes(),
                this,
                new EntryPoints(entries));
    }

    /** Samples entry points for the filter as it now is. Returns false if too few nodes qualify. */
    public boolean sampleEntries() {
        int found = 0;
        for (int step = 0; found < ENTRIES && step < MOST_PROBES; ) {
            for (int i = 0; i < probes.length; i++) {
                probes[i] = graph.nodes().spread(++step);
            }
            int count = Math.min(ENTRIES - found, filter.keepNodes(probes, probes.length));
            System.arraycopy(probes, 0, entries, found, count);
            found += count;
        }
        return found == ENTRIES;
    }

    @Override
    public int euclideanSlots() {
        return graph.edges().euclideanSlots();
    }

    @Override
    public int dominatorSlots() {
        return graph.edges().dominatorSlots();
    }

    @Override
    public Lister newLister() {
        return new TwoHopLister();
    }

    /** Gives each node its qualifying neighbours, and fills the room of the others with their qualifying neighbours. */
    private final class TwoHopLister implements Lister {
        private final Lister lister = graph.edges().newLister();
        private final int[] one = new int[1];
        private final int[] near = new int[Scorer.MAX_BATCH + Kernels.SLACK];
        private final int[] kept = near.clone();
        private final int[] few = new int[4];
        private int[] parents = one;
        private int parentCount;
        private int dominators;
        private int euclidean;

        @Override
        public void fetch(int[] nodes, int count, int dominators, int euclidean) {
            this.parents = nodes;
            this.parentCount = count;
            this.dominators = dominators;
            this.euclidean = euclidean;
            lister.fetch(nodes, count, dominators, euclidean);
        }

        @Override
        public int listFetched(int[] out) {
            int size = 0;
            for (int i = 0; i < parentCount; i++) {
                size = list(parents[i], out, size);
            }
            return size;
        }

        private int list(int node, int[] out, int from) {
            one[0] = node;
            lister.fetch(one, 1, dominators, euclidean);
            int degree = lister.listFetched(near);
            System.arraycopy(near, 0, kept, 0, degree);
            int direct = filter.keepNodes(kept, degree);
            System.arraycopy(kept, 0, out, from, direct);
            int rejected = 0;
            for (int i = 0, next = 0; i < degree; i++) {
                if (next < direct && kept[next] == near[i]) {
                    next++;
                } else {
                    near[rejected++] = near[i];
                }
            }
            int size = from + direct;
            int end = from + dominators + euclidean;
            int atOnce = Math.min(few.length, Scorer.MAX_BATCH / Math.max(1, euclidean));
            for (int i = 0; i < rejected && size < end; i += atOnce) {
                int count = Math.min(atOnce, rejected - i);
                System.arraycopy(near, i, few, 0, count);
                lister.fetch(few, count, 0, euclidean);
                int found = filter.keepNodes(kept, lister.listFetched(kept));
                for (int j = 0; j < found && size < end; j++) {
                    size += append(kept[j], node, out, from, size);
                }
            }
            return size;
        }

        /** A node lists another only once, or its sightings would mislead the stop rule. */
        private static int append(int target, int node, int[] out, int from, int size) {
            out[size] = target;
            int at = from;
            while (out[at] != target) {
                at++;
            }
            return at == size && target != node ? 1 : 0;
        }
    }
}
