package dev.amphib.internal.build.partition;

import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;

/** The centres among which a cluster is split. Storage order keeps near nodes together, so each is the mean of a run. */
final class Centres {
    private static final int SAMPLES = 32;

    private final VectorTable points;
    private final Block means;
    private final int count;
    private final float[] origin;

    Centres(VectorTable points, Cluster cluster, int count) {
        this.points = points;
        this.count = count;
        this.means = new Block(count, points.dimension());
        this.origin = cluster.middle(points);
        Block run = new Block(SAMPLES, points.dimension());
        int[] nodes = new int[SAMPLES];
        for (int centre = 0; centre < count; centre++) {
            for (int i = 0; i < SAMPLES; i++) {
                nodes[i] = cluster.node((int) (((long) centre * SAMPLES + i) * cluster.size() / SAMPLES / count));
            }
            run.load(points, nodes, SAMPLES, origin, 0);
            means.average(centre, run, 0, SAMPLES);
        }
    }

    /** Notes the nearest few centres for a run of a cluster's members, with the calling thread's panel. */
    void assign(Cluster cluster, int from, int to, int fanout, IntColumn homes, Panel panel) {
        Block block = new Block(Panel.WIDTH, points.dimension());
        int[] nodes = new int[Panel.WIDTH];
        for (int first = from; first < to; first += Panel.WIDTH) {
            int size = Math.min(Panel.WIDTH, to - first);
            cluster.list(first, size, nodes);
            block.load(points, nodes, size, origin, 0);
            panel.findAmong(block, 0, size, means, count, fanout);
            for (int lane = 0; lane < size; lane++) {
                for (int place = 0; place < fanout; place++) {
                    homes.set((long) (first + lane) * fanout + place, panel.nearest(lane, place));
                }
            }
        }
    }
}
