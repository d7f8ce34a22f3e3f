package dev.amphib.internal.search;

import dev.amphib.internal.codes.CodeScorer;
import dev.amphib.internal.codes.Scorer;
import dev.amphib.internal.format.Graph;
import dev.amphib.internal.runtime.Faults;

/** An exact search that reads every code, and only those vectors that their codes cannot rule out. */
final class CodeScan {
    private static final int BLOCK = 256;

    private final Graph graph;
    private final FloorMap floors;
    private final int[] nodes = new int[BLOCK];
    private final float[] ceilings = Scorer.newScores();

    CodeScan(Graph graph) {
        this.graph = graph;
        this.floors = new FloorMap(graph.metric(), graph.space());
    }

    /** Takes a scorer that is aimed for the query. */
    void run(CodeScorer codes, double[] query, int k, RowFilter filter, RowScorer scorer) {
        floors.aim(query);
        int size = graph.nodes().size();
        int blocks = Math.ceilDiv(size, BLOCK);
        for (int step = 0; step < blocks; step++) {
            Faults.checkInterrupt();
            int first = scatter(step, blocks) * BLOCK;
            int count = Math.min(BLOCK, size - first);
            for (int i = 0; i < count; i++) {
                nodes[i] = first + i;
            }
            codes.ceilings(nodes, count, ceilings);
            float floor = floors.toFrame(scorer.floor());
            for (int i = 0; i < count; i++) {
                if (!(ceilings[i] < floor)) {
                    filter.submit(first + i, k, scorer);
                }
            }
        }
    }

    /** Jumping by a prime visits every block, and raises the floor sooner than the order of storage would. */
    static int scatter(int step, int blocks) {
        return (int) ((long) step * Integer.MAX_VALUE % blocks);
    }
}
