package dev.amphib.internal.search;

import java.util.Arrays;

/**
 * The nodes that a walk has seen, in a table sized by the walk and not by the index. The low bits of a node pick its
 * slot, which holds its high bits and the walk's number, so starting a walk clears nothing.
 *
 * <p>A collision forgets the older node. That costs a repeated score and never an answer: the pool ignores repeats.
 */
public final class VisitedSet {
    private static final int SLOTS_PER_CANDIDATE = 128;
    private static final int MIN_BITS = 12;
    private static final int MAX_BITS = 20;

    private final int nodeBits;
    private char[] tags = new char[0];
    private int slotBits;
    private int walk;

    public VisitedSet(int nodes) {
        this.nodeBits = bitsFor(nodes);
    }

    private static int bitsFor(long count) {
        return Long.SIZE - Long.numberOfLeadingZeros(count - 1);
    }

    public void reset(int poolSize) {
        int wanted = Math.clamp(bitsFor((long) poolSize * SLOTS_PER_CANDIDATE), MIN_BITS, MAX_BITS);
        int bits = Math.clamp(wanted, nodeBits - (Character.SIZE - 1), nodeBits);
        int walkUnit = 1 << (nodeBits - bits);
        if (tags.length < 1 << bits) {
            tags = new char[1 << bits];
        }
        walk += walkUnit;
        if (bits != slotBits || walk > Character.MAX_VALUE) {
            Arrays.fill(tags, 0, 1 << bits, (char) 0);
            slotBits = bits;
            walk = walkUnit;
        }
    }

    /** Marks nodes as seen, moves those that were new to the front, and returns how many there are. */
    public int keepUnseen(int[] nodes, int count) {
        char[] tags = this.tags;
        int bits = slotBits;
        int mask = (1 << bits) - 1;
        int walk = this.walk;
        int unseen = 0;
        for (int i = 0; i < count; i++) {
            int node = nodes[i];
            int tag = walk | node >>> bits;
            int difference = tags[node & mask] ^ tag;
            tags[node & mask] = (char) tag;
            nodes[unseen] = node;
            unseen += -difference >>> 31;
        }
        return unseen;
    }
}
