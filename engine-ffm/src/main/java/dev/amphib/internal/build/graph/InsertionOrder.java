package dev.amphib.internal.build.graph;

import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The order in which nodes join the graph: farthest from the centre first, so that the long vectors, which are the
 * answers, pick their edges among themselves and short ones never become hubs.
 *
 * @param nodes the node at each rank
 * @param ranks the rank of each node
 */
record InsertionOrder(IntColumn nodes, IntColumn ranks) {
    private static final int DIGIT_BITS = 16;
    private static final int SCRAMBLED_STEPS = 512;

    static InsertionOrder of(IntColumn squaredNorms, Scratch scratch) {
        int count = (int) squaredNorms.size();
        IntColumn keys = scratch.ints(count);
        for (int node = 0; node < count; node++) {
            // Near-equal norms are scrambled: in storage order, whole neighbourhoods would join in one batch.
            keys.set(node, ~squaredNorms.get(node) ^ new SplittableRandom(node).nextInt(SCRAMBLED_STEPS));
        }
        IntColumn nodes = scratch.ints(count);
        IntColumn byLowDigit = scratch.ints(count);
        sortByDigit(keys, 0, rank -> rank, byLowDigit);
        sortByDigit(keys, DIGIT_BITS, byLowDigit::get, nodes);
        IntColumn ranks = byLowDigit;
        for (int rank = 0; rank < count; rank++) {
            ranks.set(nodes.get(rank), rank);
        }
        return new InsertionOrder(nodes, ranks);
    }

    private static void sortByDigit(IntColumn keys, int shift, IntUnaryOperator source, IntColumn into) {
        int mask = (1 << DIGIT_BITS) - 1;
        int[] starts = new int[mask + 2];
        for (int node = 0; node < keys.size(); node++) {
            starts[(keys.get(node) >>> shift & mask) + 1]++;
        }
        for (int digit = 0; digit <= mask; digit++) {
            starts[digit + 1] += starts[digit];
        }
        for (int i = 0; i < keys.size(); i++) {
            int node = source.applyAsInt(i);
            into.set(starts[keys.get(node) >>> shift & mask]++, node);
        }
    }

    /** The first nodes to join, up to a count. */
    int[] first(int most) {
        return IntStream.range(0, (int) Math.min(most, nodes.size()))
                .map(nodes::get)
                .toArray();
    }
}
