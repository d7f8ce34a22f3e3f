package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.EntryPoints;
import dev.amphib.internal.store.table.Graph;

/**
 * Edges among the qualifying nodes alone, which lead through a rejected neighbour to that one's neighbours without scoring it
 * (Patel, Kraft, Guestrin and Zaharia, ACORN, 2024). They serve where the qualifying rows are many but lie far from the
 * query's best answers. Those may then form islands, so a walk starts from the best of a dense sample of them.
 */
public final class TwoHopEdges implements Edges {
    public static final int ENTRIES = 256;

    /** A sample takes a node from each of the smallest groups in the order of storage, so that it misses few islands. */
    private static final int LEAST_STRIDE = 16;

    private static final int MOST_PROBES = 1 << 16;

    private final Graph graph;
    private final int[] entries = new int[ENTRIES];
    private final int[] batch = new int[256];
    private final float[] scores = Scorer.newScores();
    private final TopK best = new TopK();
    private final Scorer scorer;
    private final RowFilter filter;
    private long tested;

    public TwoHopEdges(Graph graph, RowFilter filter) {
        this.graph = graph;
        this.filter = filter;
        Codes codes = graph.codes();
        this.scorer = codes == null ? new ExactScorer(graph) : codes.newScorer(graph.space());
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

    /** How many nodes a sample tests. */
    public static int probesIn(Graph graph) {
        return Math.ceilDiv(graph.nodes().size(), strideIn(graph));
    }

    private static int strideIn(Graph graph) {
        return Math.max(LEAST_STRIDE, Math.ceilDiv(graph.nodes().size(), MOST_PROBES));
    }

    /** Picks the entry points for the collector's query, and charges it for that. Returns false if too few nodes qualify. */
    public boolean sampleEntries(Collector collector) {
        collector.query().aim(scorer);
        best.reset(ENTRIES);
        tested = 0;
        int probes = probesIn(graph);
        int stride = strideIn(graph);
        for (int from = 0; from < probes; from += batch.length) {
            int size = Math.min(batch.length, probes - from);
            for (int i = 0; i < size; i++) {
                batch[i] = (from + i) * stride;
            }
            int count = keepQualifying(batch, size);
            scorer.score(batch, count, scores);
            collector.charge(count);
            double least = best.minScore();
            for (int i = 0; i < count; i++) {
                if (scores[i] > least) {
                    best.offer(batch[i], scores[i]);
                }
            }
        }
        best.keepBest();
        for (int i = 0; i < best.size(); i++) {
            entries[i] = best.row(i);
        }
        return best.size() == ENTRIES;
    }

    private int keepQualifying(int[] nodes, int count) {
        tested += count;
        return filter.keepNodes(nodes, count);
    }

    /** How many nodes the last sample and its walk have tested. */
    public long tested() {
        return tested;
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
            int direct = keepQualifying(kept, degree);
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
                int found = keepQualifying(kept, lister.listFetched(kept));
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
