package dev.amphib.internal.build.partition;

import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.math.Sampling;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** Some centres on the heap, and the nearest of them to any point. Once they are set, any number of threads may ask. */
final class Centres {
    /** The points that are averaged for a centre. */
    private static final int SAMPLES = 32;

    private static final int LLOYD_ROUNDS = 3;

    /** Takes what has been found for a point, which a {@link Panel} holds in a lane. */
    interface Sink {
        void accept(int member, int lane);
    }

    private final VectorTable points;
    private final Block means;
    private final float[] origin;
    private int count;

    Centres(VectorTable points, int capacity) {
        this.points = points;
        this.means = new Block(capacity, points.dimension());
        this.origin = new float[Points.padded(points.dimension())];
    }

    /** Takes some rows of a table as the centres. */
    Centres set(VectorTable table, int[] rows, int count) {
        this.count = count;
        table.read(rows[0], origin);
        means.load(table, rows, count, origin, 0);
        return this;
    }

    /** Takes the means of so many equal runs of some points, which must be in an order that keeps near ones together. */
    Centres ofRuns(IntUnaryOperator members, int size, int count) {
        this.count = count;
        points.read(members.applyAsInt(size / 2), origin);
        Block run = new Block(SAMPLES, points.dimension());
        int[] nodes = new int[SAMPLES];
        for (int centre = 0; centre < count; centre++) {
            for (int i = 0; i < SAMPLES; i++) {
                nodes[i] = members.applyAsInt((int) (((long) centre * SAMPLES + i) * size / SAMPLES / count));
            }
            run.load(points, nodes, SAMPLES, origin, 0);
            means.average(centre, run, 0, SAMPLES);
        }
        return this;
    }

    /** Runs k-means on a sample of some points. */
    Centres fit(IntUnaryOperator members, int size, int count, Panel panel) {
        set(points, Arrays.stream(Sampling.even(size, count)).map(members).toArray(), count);
        int[] sample =
                Arrays.stream(Sampling.even(size, SAMPLES * count)).map(members).toArray();
        for (int round = 0; round < LLOYD_ROUNDS; round++) {
            Block sums = new Block(count, points.dimension());
            int[] sizes = new int[count];
            assign(i -> sample[i], 0, sample.length, 1, panel, (_, lane) -> {
                sums.add(panel.nearest(lane, 0), panel.staged.rows[lane], 1);
                sizes[panel.nearest(lane, 0)]++;
            });
            for (int centre = 0; centre < count; centre++) {
                if (sizes[centre] > 0) {
                    means.set(centre, sums.rows[centre], 1f / sizes[centre]);
                }
            }
        }
        return this;
    }

    /** Finds the nearest few centres for a run of some points, with the calling thread's panel. */
    void assign(IntUnaryOperator members, int from, int to, int few, Panel panel, Sink sink) {
        int[] nodes = new int[Panel.WIDTH];
        for (int first = from; first < to; first += Panel.WIDTH) {
            int size = Math.min(Panel.WIDTH, to - first);
            for (int lane = 0; lane < size; lane++) {
                nodes[lane] = members.applyAsInt(first + lane);
            }
            panel.staged.load(points, nodes, size, origin, 0);
            panel.findAmong(panel.staged, 0, size, means, count, few);
            for (int lane = 0; lane < size; lane++) {
                sink.accept(first + lane, lane);
            }
        }
    }
}
