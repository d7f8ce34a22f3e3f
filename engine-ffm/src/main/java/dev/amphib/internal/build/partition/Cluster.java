package dev.amphib.internal.build.partition;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.math.Points;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Some nodes in storage order, off the heap. A node may be in several clusters. Each membership has its own slot among the
 * node's candidates, so that no two threads write the same one.
 */
record Cluster(MemorySegment members) {
    /** The nodes below a rank. */
    static Cluster below(int rank, IntColumn ranks, Scratch scratch) {
        Cluster cluster = new Cluster(scratch.bytes((long) rank * Long.BYTES));
        for (int node = 0, size = 0; size < rank; node++) {
            cluster.members.setAtIndex(JAVA_LONG, size, node);
            size += ranks.get(node) < rank ? 1 : 0;
        }
        return cluster;
    }

    int size() {
        return (int) (members.byteSize() / Long.BYTES);
    }

    int node(int member) {
        return (int) members.getAtIndex(JAVA_LONG, member);
    }

    int slot(int member) {
        return (int) (members.getAtIndex(JAVA_LONG, member) >>> Integer.SIZE);
    }

    private Cluster slice(long from, long to) {
        return new Cluster(members.asSlice(from * Long.BYTES, (to - from) * Long.BYTES));
    }

    /**
     * Sends each member to a few of some smaller clusters, and returns those that are not empty.
     *
     * @param homes for each member in turn, the clusters that it joins
     * @param stride how far apart the slots of one member's copies lie
     */
    List<Cluster> split(int parts, IntColumn homes, int stride, Scratch scratch) {
        int fanout = (int) (homes.size() / size());
        long[] ends = new long[parts + 1];
        for (long i = 0; i < homes.size(); i++) {
            ends[homes.get(i) + 1]++;
        }
        for (int part = 0; part < parts; part++) {
            ends[part + 1] += ends[part];
        }
        Cluster all = new Cluster(scratch.bytes(homes.size() * Long.BYTES));
        for (int member = 0; member < size(); member++) {
            for (long copy = 0; copy < fanout; copy++) {
                all.members.setAtIndex(
                        JAVA_LONG,
                        ends[homes.get((long) member * fanout + copy)]++,
                        members.getAtIndex(JAVA_LONG, member) + ((copy * stride) << Integer.SIZE));
            }
        }
        return IntStream.range(0, parts)
                .mapToObj(part -> all.slice(part == 0 ? 0 : ends[part - 1], ends[part]))
                .filter(part -> part.size() > 0)
                .toList();
    }

    void list(int from, int count, int[] into) {
        for (int i = 0; i < count; i++) {
            into[i] = node(from + i);
        }
    }

    /** The point of one member, from which the others can be measured. */
    float[] middle(VectorTable points) {
        float[] point = new float[Points.padded(points.dimension())];
        points.read(node(size() / 2), point);
        return point;
    }

    /** Cuts this into equal runs that are no longer than a limit. */
    List<Cluster> runs(int most) {
        long runs = Math.ceilDiv(size(), most);
        return LongStream.range(0, runs)
                .mapToObj(run -> slice(size() * run / runs, size() * (run + 1) / runs))
                .toList();
    }
}
