package dev.amphib.internal.build.partition;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.agrona.collections.IntHashSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PartitioningTest {
    private static final int NODES = Partitioning.FEWEST_NODES;

    /** An odd factor permutes a power of two. */
    private static int rank(int node) {
        return Math.floorMod(node * 40_503, NODES);
    }

    @TempDir
    Path folder;

    private int[][] neighbours(float[][] vectors, int threads) {
        try (Scratch scratch = new Scratch(folder);
                Workers workers = new Workers(threads, _ -> {}, () -> false)) {
            VectorTable points = VectorTable.in(scratch, NODES, vectors[0].length);
            IntColumn ranks = scratch.ints(NODES);
            for (int node = 0; node < NODES; node++) {
                points.write(node, vectors[node]);
                ranks.set(node, rank(node));
            }
            NeighbourLists lists = Partitioning.run(points, ranks, 96, scratch, workers);
            IntHashSet seen = new IntHashSet();
            int[] into = new int[256];
            return IntStream.range(0, NODES)
                    .mapToObj(node -> Arrays.copyOf(into, lists.list(node, seen, into)))
                    .toArray(int[][]::new);
        }
    }

    private static double distance(float[] a, float[] b) {
        double sum = 0;
        for (int j = 0; j < a.length; j++) {
            sum += (a[j] - b[j]) * (a[j] - b[j]);
        }
        return sum;
    }

    @Test
    void findsTheNearestEarlierNodeFarFromTheOriginAndOnAnyNumberOfThreads() {
        float[][] vectors = Data.map(Data.gaussian(NODES, 7, 1), (_, _, value) -> value + 1000);
        Arrays.sort(vectors, Comparator.comparingDouble(vector -> vector[0]));
        int[][] lists = neighbours(vectors, 1);
        assertThat(Arrays.deepEquals(neighbours(vectors, 5), lists)).isTrue();
        int[] served = IntStream.range(0, NODES / 400)
                .map(i -> i * 400)
                .filter(node -> rank(node) >= NODES / 4)
                .toArray();
        int found = 0;
        for (int node : served) {
            IntStream earlier = IntStream.range(0, NODES).filter(other -> rank(other) < rank(node));
            int nearest = earlier.reduce(
                            (a, b) -> distance(vectors[node], vectors[a]) < distance(vectors[node], vectors[b]) ? a : b)
                    .orElseThrow();
            found += Arrays.stream(lists[node]).anyMatch(other -> other == nearest) ? 1 : 0;
            assertThat(Arrays.stream(lists[node])).doesNotHaveDuplicates().allMatch(other -> rank(other) < rank(node));
        }
        assertThat(found).isGreaterThan(served.length * 9 / 10);
    }

    @Test
    void pointsThatNoCentreCanSeparateAreStillListed() {
        int[][] lists = neighbours(new float[NODES][3], 2);
        assertThat(Arrays.stream(lists).filter(list -> list.length > 0).count()).isGreaterThan(NODES * 7 / 10);
        assertThat(IntStream.range(0, NODES)
                        .allMatch(node -> Arrays.stream(lists[node]).allMatch(other -> rank(other) < rank(node))))
                .isTrue();
    }
}
