package dev.amphib.internal.build.ingest;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.LONG;

import dev.amphib.internal.store.table.AttributeColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import java.lang.foreign.MemorySegment;

/**
 * Sorts attributes' values in working memory, keeping equal ones in their order. An <em>item</em> is one value or tag of
 * one row. Each has a record of two longs: a key that settles most comparisons, and its number, which finds its text.
 */
final class ItemSort {
    private static final int RECORD_BYTES = 2 * Long.BYTES;
    /** A text's key is its first 7 bytes and then its length, up to this. */
    private static final int LONG_TEXT = Long.BYTES;

    private final MemorySegment records;
    private final MemorySegment spare;
    private final MemorySegment textEnds;
    private final MemorySegment text;

    ItemSort(long items, long mostInOneSort, long textBytes, Scratch scratch) {
        this.records = scratch.bytes(items * RECORD_BYTES);
        this.spare = scratch.bytes(mostInOneSort * RECORD_BYTES);
        this.textEnds = scratch.bytes((items + 1) * Long.BYTES);
        this.text = scratch.bytes(textBytes);
    }

    /** Items are added in the order of their numbers. A value is a number, a boolean or the bytes of a text. */
    void add(long item, long place, Object value) {
        long end = textEnds.getAtIndex(LONG, item);
        long key = 0;
        if (value instanceof byte[] bytes) {
            MemorySegment.copy(bytes, 0, text, BYTE, end, bytes.length);
            end += bytes.length;
            for (int i = 0; i < LONG_TEXT - 1; i++) {
                key = (key | (i < bytes.length ? Byte.toUnsignedLong(bytes[i]) : 0)) << Byte.SIZE;
            }
            key = (key | Math.min(bytes.length, LONG_TEXT)) ^ Long.MIN_VALUE;
        } else {
            key = AttributeColumn.keyOf(value);
        }
        textEnds.setAtIndex(LONG, item + 1, end);
        records.setAtIndex(LONG, 2 * place, key);
        records.setAtIndex(LONG, 2 * place + 1, item);
    }

    long key(long place) {
        return records.getAtIndex(LONG, 2 * place);
    }

    long item(long place) {
        return records.getAtIndex(LONG, 2 * place + 1);
    }

    MemorySegment text(long place) {
        long start = textEnds.getAtIndex(LONG, item(place));
        return text.asSlice(start, textEnds.getAtIndex(LONG, item(place) + 1) - start);
    }

    boolean repeatsPrevious(long place) {
        return compare(records, place - 1, place) == 0;
    }

    /** Compares a record of either array with one of the main array. */
    private int compare(MemorySegment array, long place, long other) {
        long key = array.getAtIndex(LONG, 2 * place);
        if (key != key(other) || (byte) key != LONG_TEXT) {
            return Long.compare(key, key(other));
        }
        long one = array.getAtIndex(LONG, 2 * place + 1);
        long two = item(other);
        return AttributeColumn.compare(
                text,
                textEnds.getAtIndex(LONG, one),
                textEnds.getAtIndex(LONG, one + 1),
                text,
                textEnds.getAtIndex(LONG, two),
                textEnds.getAtIndex(LONG, two + 1));
    }

    void sort(long from, long to, Workers workers) {
        if (to - from < 2) {
            return;
        }
        long middle = (from + to) >>> 1;
        sort(from, middle, workers);
        sort(middle, to, workers);
        if (to - from > 1 << 16) {
            workers.checkpoint();
        }
        if (compare(records, middle - 1, middle) <= 0) {
            return;
        }
        MemorySegment.copy(records, from * RECORD_BYTES, spare, 0, (middle - from) * RECORD_BYTES);
        for (long left = 0, right = middle, at = from; left < middle - from; at++) {
            boolean takesLeft = right == to || compare(spare, left, right) <= 0;
            MemorySegment array = takesLeft ? spare : records;
            long place = takesLeft ? left++ : right++;
            records.setAtIndex(LONG, 2 * at, array.getAtIndex(LONG, 2 * place));
            records.setAtIndex(LONG, 2 * at + 1, array.getAtIndex(LONG, 2 * place + 1));
        }
    }
}
