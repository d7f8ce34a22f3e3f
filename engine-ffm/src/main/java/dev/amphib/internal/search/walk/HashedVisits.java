package dev.amphib.internal.search.walk;

import java.util.Arrays;
import org.agrona.BitUtil;

/**
 * Sightings in a hash table sized by the walk and not by the index. A slot holds the walk's
 * number, so starting a walk clears nothing. Near nodes get near slots, and so share cache lines.
 *
 * <pre>sightings (16 bits, wrapping) | walk (16) | node (32)</pre>
 */
final class HashedVisits implements VisitedSet {
    private static final int SLOTS_PER_NODE = 8;
    private static final int FEWEST_SLOTS_PER_NODE = 3;
    private static final int MIN_SLOTS = 1 << 11;
    private static final int MAX_INITIAL_SLOTS = 1 << 20;
    private static final int SIGHTINGS_SHIFT = 48;
    private static final long SIGHTING = 1L << SIGHTINGS_SHIFT;
    private static final long IDENTITY = SIGHTING - 1;
    private static final long WALK = 1L << Integer.SIZE;

    /** Odd, and far enough to leave a run of neighbours. */
    private static final int STRIDE = 0x9E3779B9;

    private long[] slots = new long[0];
    private long[] moved = new long[0];
    private int mask;
    private long walk;
    private int size;

    @Override
    public void reset(double expected) {
        size = 0;
        begin((int) Math.clamp(expected * SLOTS_PER_NODE, MIN_SLOTS, MAX_INITIAL_SLOTS));
    }

    private void begin(int wantedSlots) {
        mask = BitUtil.findNextPositivePowerOfTwo(wantedSlots) - 1;
        if (slots.length <= mask) {
            slots = new long[mask + 1];
        }
        walk += WALK;
        if (walk > IDENTITY) {
            Arrays.fill(slots, 0);
            walk = WALK;
        }
    }

    @Override
    public int keepUnseen(int[] nodes, int count) {

        if (size + (long) count > mask / FEWEST_SLOTS_PER_NODE) {
            grow(count);
        }
        long[] slots = this.slots;
        long walk = this.walk;
        int mask = this.mask;
        int unseen = 0;
        for (int i = 0; i < count; i++) {
            int node = nodes[i];
            long mine = walk | Integer.toUnsignedLong(node);
            int slot = node & mask;
            long held = slots[slot];
            if (isAnothers(held, mine)) {
                slot = find(node);
                held = slots[slot];
            }
            long isNew = -((held ^ mine) & IDENTITY) >> 63;
            slots[slot] = (held ^ ((held ^ mine) & isNew)) + SIGHTING;
            nodes[unseen] = node;
            unseen -= (int) isNew;
        }
        size += unseen;
        return unseen;
    }

    private static boolean isAnothers(long held, long mine) {
        return Long.compareUnsigned(((held ^ mine) & IDENTITY) - 1, WALK - 1) < 0;
    }

    private int find(int node) {
        long mine = walk | Integer.toUnsignedLong(node);
        int slot = node & mask;
        while (isAnothers(slots[slot], mine)) {
            slot = slot + STRIDE & mask;
        }
        return slot;
    }

    @Override
    public int sightings(int node) {
        long held = slots[find(node)];
        return (held & IDENTITY & -WALK) == walk ? (int) (held >>> SIGHTINGS_SHIFT) : 0;
    }

    private void grow(int coming) {
        if (moved.length <= size) {
            moved = new long[2 * size + 1];
        }
        int count = 0;
        for (int slot = 0; slot <= mask; slot++) {
            moved[count] = slots[slot];
            count += (slots[slot] & IDENTITY & -WALK) == walk ? 1 : 0;
        }
        // A table too large for the cache gains little from spare room.
        long perNode = mask + 1 < MAX_INITIAL_SLOTS ? SLOTS_PER_NODE : FEWEST_SLOTS_PER_NODE + 1;
        begin((int) Math.min(1 << 30, (size + (long) coming) * perNode));
        for (int i = 0; i < count; i++) {
            slots[find((int) moved[i])] = (moved[i] & ~(IDENTITY & -WALK)) | walk;
        }
    }
}
