package dev.amphib.internal.build.partition;

import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The rows of a table of points, divided into clusters and listed cluster by cluster. Off the heap. */
final class Clustering {
    /** Points that k-means has not parted after so many levels are cut into runs. */
    private static final int MOST_LEVELS = 10;

    private static final int CHUNK = 1024;

    final VectorTable points;

    private final Workers workers;
    private final IntColumn members;
    private final IntColumn starts;

    /** For each place in the list, the cluster that its member is about to join. */
    private final IntColumn homes;

    private final IntColumn spare;
    private int count = 1;

    /** Starts with one cluster. */
    Clustering(VectorTable points, Scratch scratch, Workers workers) {
        this.points = points;
        this.workers = workers;
        this.members = scratch.ints(points.rows());
        this.starts = scratch.ints(points.rows() + 1L);
        this.homes = scratch.ints(points.rows());
        this.spare = scratch.ints(points.rows());
        for (int place = 0; place < points.rows(); place++) {
            members.set(place, place);
        }
        starts.set(1, points.rows());
    }

    int count() {
        return count;
    }

    /** The place in the list of a cluster's first member. */
    int start(int cluster) {
        return starts.get(cluster);
    }

    int size(int cluster) {
        return start(cluster + 1) - start(cluster);
    }

    int member(int place) {
        return members.get(place);
    }

    /** Splits the clusters of over twice a size into ones of about that size, by k-means, at most so many ways at a time. */
    Clustering split(int size, int branching) {
        for (int level = 0; ; level++) {
            int total = 0;
            for (int cluster = 0; cluster < count; cluster++) {
                spare.set(cluster, total);
                total += partsOf(size(cluster), size, branching);
            }
            if (total == count) {
                return this;
            }
            boolean isStuck = level >= MOST_LEVELS;
            forEach(branching, (cluster, centres, panels, worker) -> {
                int from = start(cluster);
                int first = spare.get(cluster);
                int parts = partsOf(size(cluster), size, branching);
                if (parts == 1 || isStuck) {
                    for (long i = 0; i < size(cluster); i++) {
                        homes.set(from + i, first + (int) (i * parts / size(cluster)));
                    }
                } else {
                    centres.fit(i -> member(from + i), size(cluster), parts, panels.get(worker));
                    assign(cluster, centres, panels, worker, centre -> first + centre);
                }
            });
            regroup(total);
        }
    }

    /** Every level of a split makes about as many parts. */
    private static int partsOf(int members, int size, int branching) {
        double wanted = (double) members / size;
        double levels = Math.ceil(StrictMath.log(wanted) / StrictMath.log(branching));
        return wanted <= 2 ? 1 : Math.clamp(Math.round(StrictMath.pow(wanted, 1 / levels)), 2, branching);
    }

    /**
     * One round of Lloyd's algorithm: moves each point to the nearest of the centres around its own.
     *
     * @param around makes, for one thread, what lists up to so many clusters around a given one
     */
    void reassign(VectorTable means, int most, Supplier<IntFunction<int[]>> around) {
        List<IntFunction<int[]>> listers = workers.perWorker(around);
        forEach(most, (cluster, centres, panels, worker) -> {
            int[] near = listers.get(worker).apply(cluster);
            assign(cluster, centres.set(means, near, near.length), panels, worker, centre -> near[centre]);
        });
        regroup(count);
    }

    private interface Task {
        void run(int cluster, Centres centres, List<Panel> panels, int worker);
    }

    private void forEach(int mostCentres, Task task) {
        int capacity = Math.min(mostCentres, points.rows());
        int few = workers.countWithin(VectorTable.bytes(2 * capacity, points.dimension(), null));
        List<Centres> centres = Stream.generate(() -> new Centres(points, capacity))
                .limit(Math.min(few, count))
                .toList();
        List<Panel> panels = workers.perWorker(() -> new Panel(points.dimension()));
        workers.forEachOn(
                few, count, 1, (worker, cluster, _) -> task.run(cluster, centres.get(worker), panels, worker));
    }

    /** The only cluster has every thread to itself. */
    private void assign(int cluster, Centres centres, List<Panel> panels, int worker, IntUnaryOperator homeOf) {
        Workers.Task task = (own, from, to) -> {
            Panel panel = panels.get(own);
            centres.assign(
                    this::member,
                    from,
                    to,
                    1,
                    panel,
                    (place, lane) -> homes.set(place, homeOf.applyAsInt(panel.nearest(lane, 0))));
        };
        if (count == 1) {
            workers.forEach(points.rows(), CHUNK, task);
        } else {
            task.run(worker, start(cluster), start(cluster + 1));
        }
    }

    /** Sorts the members by their homes, of which there are so many, and drops those that stay empty. */
    private void regroup(int total) {
        starts.segment().fill((byte) 0);
        for (int place = 0; place < points.rows(); place++) {
            starts.set(homes.get(place), starts.get(homes.get(place)) + 1);
        }
        for (int home = 1; home <= total; home++) {
            starts.set(home, starts.get(home) + starts.get(home - 1));
        }
        for (int place = points.rows() - 1; place >= 0; place--) {
            int at = starts.get(homes.get(place)) - 1;
            starts.set(homes.get(place), at);
            spare.set(at, member(place));
        }
        members.segment().copyFrom(spare.segment());
        count = 0;
        for (int home = 1; home <= total; home++) {
            if (starts.get(home) > starts.get(count)) {
                starts.set(++count, starts.get(home));
            }
        }
    }

    /** The mean of each cluster. */
    VectorTable means(Scratch scratch) {
        VectorTable means = VectorTable.in(scratch, count, points.dimension());
        workers.forEach(count, 1, (_, cluster, _) -> {
            float[] mean = new float[points.dimension()];
            Points.narrow(mean(points, this::member, start(cluster), start(cluster + 1)), mean);
            means.write(cluster, mean);
        });
        return means;
    }

    static double[] mean(VectorTable points, IntUnaryOperator members, int from, int to) {
        double[] mean = points.newPoint();
        double[] point = points.newPoint();
        for (int place = from; place < to; place++) {
            points.readPoint(members.applyAsInt(place), point);
            Points.addScaled(mean, point, 1.0 / (to - from));
        }
        return mean;
    }
}
