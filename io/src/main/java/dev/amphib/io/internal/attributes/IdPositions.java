package dev.amphib.io.internal.attributes;

import dev.amphib.AmphibException;
import dev.amphib.Ids;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** Finds ids in a list, through a hash table in a scratch file. */
final class IdPositions {
    private final Ids ids;
    /** The hash's upper half and position + 1, or 0. */
    private final MemorySegment table;

    private final long slots;

    /** Refuses a repeated id, with some advice. */
    IdPositions(Source source, Ids ids, String advice) throws IOException {
        this.ids = ids;
        this.slots = 3L * ids.size() / 2 + 1;
        this.table = source.spool().zeros(slots * Long.BYTES).map();
        for (int position = 0; position < ids.size(); position++) {
            String id = ids.get(position);
            int earlier = find(id, position);
            if (earlier >= 0) {
                throw new AmphibException(
                        AmphibException.Reason.BAD_INPUT,
                        ids.name() + ": " + ids.placeOf(position) + " repeats the id " + Names.quote(id) + " of "
                                + ids.placeOf(earlier) + advice);
            }
        }
    }

    /** -1 if it is absent. */
    int positionOf(String id) {
        return find(id, -1);
    }

    private int find(String id, int positionIfNew) {
        long hash = 0;
        for (int i = 0; i < id.length(); i++) {
            hash = (Long.rotateLeft(hash, 29) ^ id.charAt(i)) * 0x9E3779B97F4A7C15L;
        }
        for (long slot = Math.unsignedMultiplyHigh(hash, slots); ; slot = (slot + 1) % slots) {
            long held = table.getAtIndex(Element.LONG, slot);
            if (held == 0) {
                table.setAtIndex(
                        Element.LONG, slot, positionIfNew < 0 ? 0 : (hash & -1L << Integer.SIZE) | (positionIfNew + 1));
                return -1;
            }
            if ((held ^ hash) >>> Integer.SIZE == 0 && ids.get((int) held - 1).equals(id)) {
                return (int) held - 1;
            }
        }
    }
}
