package dev.amphib.internal.search;

import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.format.Edges;
import dev.amphib.internal.format.EntryPoints;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.kernel.Kernels;
import dev.amphib.internal.rules.Calibration;
import dev.amphib.internal.rules.StopCurve;
import org.jspecify.annotations.Nullable;

/**
 * A walk on the qualifying nodes alone, which steps through a rejected neighbour to that one's neighbours without scoring it
 * (Patel, Kraft, Guestrin and Zaharia, ACORN, 2024). It serves where the qualifying rows are many but lie far from the
 * query's best answers. They may then form islands, so it starts from a sample of them that is spread over the graph.
 */
final class SteppingWalk implements Edges {
    static final int ENTRIES = 1024;
    /** The rules were fitted on the whole graph, so this walk asks for fewer misses by this factor. */
    private static final double CAUTION = 3;
    /** Each score takes about this much work for every node that is tested to find it. */
    private static final double WORK_PER_TEST = 2.5;

    private static final int MOST_PROBES = 1 << 17;

    private final Graph graph;
    private final int[] entries = new int[ENTRIES];
    private final int[] probes = new int[CodeScan.BLOCK];
    private final Planner planner;
    private final Anms anms;
    private RowFilter filter;
    private @Nullable Request asked;
    private @Nullable Request cautious;

    SteppingWalk(Graph graph, Calibration calibration, RowFilter filter) {
        this.graph = graph;
        this.filter = filter;
        Graph qualifying = new Graph(
                graph.metric(),
                graph.vectors(),
                graph.nodes(),
                graph.space(),
                graph.codes(),
                this,
                new EntryPoints(entries));
        this.planner = new Planner(qualifying, calibration, null);
        this.anms = new Anms(qualifying);
    }

    static double workPerScore(double share) {
        return WORK_PER_TEST / share;
    }

    /** Walks to the end, or until a budget is spent. Returns null if it cannot start. */
    @Nullable
    Anms run(double[] query, int k, Request request, RowFilter filter, long budget) {
        this.filter = filter;
        if (cautious == null || !request.equals(asked)) {
            asked = request;
            cautious = new Request(
                    Request.UNSET,
                    1 - Math.max(StopCurve.MISSES.getLast(), (1 - request.recall()) / CAUTION),
                    0,
                    ENTRIES,
                    Float.NaN,
                    Long.MAX_VALUE);
        }
        Plan plan = planner.plan(cautious, k);
        if (planner.prefersScan() || !sampleEntries()) {
            return null;
        }
        anms.begin(query, k, plan, null, budget);
        while (anms.chooseHop()) {
            anms.walk().advance();
        }
        return anms;
    }

    private boolean sampleEntries() {
        int found = 0;
        for (int step = 0; found < ENTRIES && step < MOST_PROBES; ) {
            for (int i = 0; i < probes.length; i++) {
                probes[i] = ScanCosts.spread(++step, graph.nodes().size());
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
        return new Stepper();
    }

    /** Gives each node its qualifying neighbours, and fills the room of the others with their qualifying neighbours. */
    private final class Stepper implements Lister {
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
