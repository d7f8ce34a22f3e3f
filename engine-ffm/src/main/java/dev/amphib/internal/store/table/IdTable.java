package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.INT;
import static dev.amphib.internal.util.math.LittleEndian.LONG;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.paging.Pages;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The user's ids, in three sections: a long for each row, where its id ends in the text; the UTF-8 text; and a hash
 * table of ints, row + 1 or 0 for empty, probed linearly from the id's hash.
 */
public final class IdTable {
    public static final int LONGEST_INTEGER = 20;

    private final MemorySegment ends;
    private final MemorySegment text;
    private final MemorySegment table;

    private final Pages endPages;
    private final Pages textPages;

    public IdTable(MemorySegment ends, MemorySegment text, MemorySegment table) {
        this(ends, text, table, Paging.NONE);
    }

    public IdTable(MemorySegment ends, MemorySegment text, MemorySegment table, Paging paging) {
        this.endPages = paging.pagesOf(ends);
        this.textPages = paging.pagesOf(text);
        this.ends = ends;
        this.text = text;
        this.table = table;
    }

    public static long endBytes(int rows) {
        return (long) rows * Long.BYTES;
    }

    public static long tableBytes(int rows) {
        return (rows + rows / 2L + 1) * Integer.BYTES;
    }

    /** The integer that an id spells exactly, so not "007" or "+7"; otherwise null. */
    public static @Nullable Long asInteger(String id) {
        if (id.isEmpty() || !Character.isDigit(id.charAt(id.length() - 1))) {
            return null;
        }
        try {
            long value = Long.parseLong(id);
            return Long.toString(value).equals(id) ? value : null;
        } catch (NumberFormatException notAnInteger) {
            return null;
        }
    }

    public static void setEnd(MemorySegment ends, int row, long end) {
        ends.setAtIndex(LONG, row, end);
    }

    private void require(int row) {
        if (endPages.isWatched()) {
            endPages.require(Math.max(0, row - 1L) * Long.BYTES, 2 * Long.BYTES);
            textPages.require(start(row), Math.max(1, (int) length(row)));
        }
    }

    public int touch(int row) {
        require(row);
        return text.get(BYTE, start(row));
    }

    public String id(int row) {
        require(row);
        return new String(bytes(row), UTF_8);
    }

    /** Whether all the bytes that a row's id is read from pass a test. */
    public boolean isSound(int row, Predicate<MemorySegment> test) {
        return test.test(ends.asSlice(Math.max(0, row - 1L) * Long.BYTES, Math.min(2, row + 1L) * Long.BYTES))
                && test.test(text.asSlice(start(row), length(row)));
    }

    /** Parses an id that is known to be an integer, without allocating. */
    public long longId(int row) {
        require(row);
        long start = start(row);
        long end = start + length(row);
        boolean negative = text.get(BYTE, start) == '-';
        long value = 0;
        for (long at = negative ? start + 1 : start; at < end; at++) {
            value = value * 10 + (text.get(BYTE, at) - '0');
        }
        return negative ? -value : value;
    }

    public int rowOf(String id) {
        return table.getAtIndex(INT, slotOf(id.getBytes(UTF_8), 0)) - 1;
    }

    /** Spells an integer at the end of a buffer, and looks it up without allocating. */
    public int rowOf(long id, byte[] buffer) {
        int from = buffer.length;
        for (long rest = id; rest != 0 || from == buffer.length; rest /= 10) {
            buffer[--from] = (byte) ('0' + Math.abs(rest % 10));
        }
        if (id < 0) {
            buffer[--from] = '-';
        }
        return table.getAtIndex(INT, slotOf(buffer, from)) - 1;
    }

    /** Stores the id of a row whose end is set. Returns an earlier row with the same id, or -1. */
    public int register(int row, String id) {
        byte[] bytes = id.getBytes(UTF_8);
        MemorySegment.copy(bytes, 0, text, BYTE, start(row), bytes.length);
        long slot = slotOf(bytes, 0);
        int earlier = table.getAtIndex(INT, slot) - 1;
        if (earlier < 0) {
            table.setAtIndex(INT, slot, row + 1);
        }
        return earlier;
    }

    private long slotOf(byte[] id, int from) {
        long slots = table.byteSize() / Integer.BYTES;
        long slot = Math.unsignedMultiplyHigh(hash(id, from), slots);
        for (long probes = 0; probes < slots; probes++) {
            int row = table.getAtIndex(INT, slot) - 1;
            if (row == -1 || hasId(row, id, from)) {
                return slot;
            }
            slot = slot + 1 == slots ? 0 : slot + 1;
        }
        throw new IndexOutOfBoundsException("the id table has no empty slot");
    }

    /** 64-bit FNV-1a, then mixed so that the high bits depend on the last bytes too. Part of the format. */
    private static long hash(byte[] id, int from) {
        long hash = 0xCBF29CE484222325L;
        for (int i = from; i < id.length; i++) {
            hash = (hash ^ (id[i] & 0xFF)) * 0x100000001B3L;
        }
        return (hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L;
    }

    private boolean hasId(int row, byte[] id, int from) {
        int at = length(row) == id.length - from ? id.length - 1 : Integer.MAX_VALUE;
        for (long offset = start(row) - from; at >= from && at < id.length && text.get(BYTE, offset + at) == id[at]; ) {
            at--;
        }
        return at < from;
    }

    private byte[] bytes(int row) {
        return text.asSlice(start(row), length(row)).toArray(BYTE);
    }

    private long start(int row) {
        return row == 0 ? 0 : ends.getAtIndex(LONG, row - 1L);
    }

    private long length(int row) {
        return Objects.checkIndex(ends.getAtIndex(LONG, row) - start(row), Limits.MAX_ID_BYTES + 1L);
    }
}
