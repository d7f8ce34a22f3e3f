package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static dev.amphib.internal.util.math.LittleEndian.INT;
import static dev.amphib.internal.util.math.LittleEndian.LONG;
import static dev.amphib.internal.util.math.LittleEndian.SHORT;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AttributeType;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Slicer;
import dev.amphib.internal.util.Values;
import java.lang.foreign.MemorySegment;
import java.time.Instant;
import java.util.function.Predicate;

/**
 * One attribute. Its distinct values are numbered from 1 in rising order, and 0 means missing, so any comparison is a range
 * of codes, and its slots are one run of the postings.
 *
 * <pre>
 * codes     1, 2 or 4 bytes for each slot, unless the column is listed: see {@link AttributeTable}
 * starts    an int for each code from 0, and one more: where its postings start
 * postings  an int for each slot of each code, rising. A sparse column has none for code 0
 * keys      a long for each code from 1: a number in a form that sorts as a signed long, or where its text ends
 * text      UTF-8. The byte FF alone stands for an empty list of tags
 * </pre>
 */
public final class AttributeColumn {
    public static final int MISSING = 0;
    private static final byte NO_TAGS = (byte) 0xFF;

    /** A column is sparse if so few slots have a value that the rest get no room. */
    public record Layout(String name, AttributeType type, boolean sparse, int distinct, int postings, long textBytes) {
        public boolean isListed() {
            return sparse || type == AttributeType.TAGS;
        }
    }

    private final Layout layout;
    private final int number;
    private final int width;
    private final MemorySegment codes;
    private final MemorySegment starts;
    private final MemorySegment postings;
    private final MemorySegment keys;
    private final MemorySegment text;

    AttributeColumn(Layout layout, int number, int slots, Slicer data) {
        this.layout = layout;
        this.number = number;
        this.width = layout.isListed() ? 0 : layout.distinct() < 1 << 8 ? 1 : layout.distinct() < 1 << 16 ? 2 : 4;
        this.codes = data.next((long) slots * width);
        this.starts = data.next((layout.distinct() + 2L) * Integer.BYTES);
        this.postings = data.next((long) layout.postings() * Integer.BYTES);
        this.keys = data.next((long) layout.distinct() * Long.BYTES);
        this.text = data.next(layout.textBytes());
    }

    public static boolean isText(AttributeType type) {
        return type == AttributeType.TEXT || type == AttributeType.TAGS;
    }

    public static byte[] noTags() {
        return new byte[] {NO_TAGS};
    }

    /** The key of a number, a time or a boolean. */
    public static long keyOf(Object value) {
        return switch (value) {
            case Boolean truth -> truth ? 1 : 0;
            case Instant time -> Dates.micros(time);
            case Double real -> flip(Double.doubleToLongBits(real));
            default -> (Long) value;
        };
    }

    private static long flip(long bits) {
        return bits ^ (bits >> 63 >>> 1);
    }

    /** Orders runs of bytes as their text's code points. */
    public static int compare(
            MemorySegment one, long from, long to, MemorySegment other, long otherFrom, long otherTo) {
        long at = MemorySegment.mismatch(one, from, to, other, otherFrom, otherTo);
        if (at < 0 || from + at == to || otherFrom + at == otherTo) {
            return Long.compare(to - from, otherTo - otherFrom);
        }
        return Byte.compareUnsigned(one.get(BYTE, from + at), other.get(BYTE, otherFrom + at));
    }

    public Layout layout() {
        return layout;
    }

    int number() {
        return number;
    }

    /** One more than the highest code. */
    public int end() {
        return layout.distinct() + 1;
    }

    /** The code of a slot, in a column that is not listed. */
    public int code(int slot) {
        return width == 1
                ? Byte.toUnsignedInt(codes.get(BYTE, slot))
                : width == 2 ? Short.toUnsignedInt(codes.getAtIndex(SHORT, slot)) : codes.getAtIndex(INT, slot);
    }

    /** Keeps the slots whose codes lie in a range, without a branch, so that their cache misses overlap. */
    public int keep(int[] slots, int count, int from, int to) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            int slot = slots[i];
            int code = code(slot);
            slots[kept] = slot;
            kept += (~(code - from) & (code - to)) >>> 31;
        }
        return kept;
    }

    /** Where a code's postings start, and those of the code before it end. */
    public int start(int code) {
        return starts.getAtIndex(INT, code);
    }

    /** The code that a place in the postings belongs to. */
    public int codeOfPosting(int place) {
        int low = 0;
        for (int high = end() - 1; low < high; ) {
            int middle = (low + high + 1) >>> 1;
            if (start(middle) <= place) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    public void readPostings(int from, int count, int[] into, int at) {
        MemorySegment.copy(postings, INT, (long) from * Integer.BYTES, into, at, count);
    }

    private long textStart(int code) {
        return code == 1 ? 0 : key(code - 1);
    }

    /** See {@link #keyOf}. */
    public long key(int code) {
        return keys.getAtIndex(LONG, code - 1L);
    }

    /** Whether a code stands for an empty list, and not for a tag. */
    public boolean meansNoTags(int code) {
        return key(code) - textStart(code) == 1 && text.get(BYTE, textStart(code)) == NO_TAGS;
    }

    /** The value, or the tag, that a code stands for. */
    public Object value(int code) {
        return switch (layout.type()) {
            case INTEGER -> key(code);
            case FLOAT -> Double.longBitsToDouble(flip(key(code)));
            case BOOLEAN -> key(code) != 0;
            case TIME -> Dates.ofMicros(key(code));
            case TEXT, TAGS, UNKNOWN ->
                new String(
                        text.asSlice(textStart(code), key(code) - textStart(code))
                                .toArray(BYTE),
                        UTF_8);
        };
    }

    /** The same as {@link Values#numberOf} has it, without allocating. */
    public double number(int code) {
        return layout.type() == AttributeType.FLOAT
                ? Double.longBitsToDouble(flip(key(code)))
                : key(code) / (layout.type() == AttributeType.TIME ? Dates.MICROS_PER_SECOND : 1);
    }

    /** Whether all the bytes that a slot's value is read from pass a test, in a column that is not listed. */
    boolean isSoundAt(int slot, Predicate<MemorySegment> test) {
        return test.test(codes.asSlice((long) slot * width, width))
                && (code(slot) == MISSING || isSound(code(slot), test));
    }

    /** The same for the value of a code. */
    boolean isSound(int code, Predicate<MemorySegment> test) {
        return test.test(keys.asSlice(Math.max(0, code - 2L) * Long.BYTES, (long) Math.min(2, code) * Long.BYTES))
                && (!isText(layout.type()) || test.test(text.asSlice(textStart(code), key(code) - textStart(code))));
    }

    /** The first code whose value is above a given one, or is not below it. Text may be given as its bytes. */
    public int firstCode(Object value, boolean above) {
        MemorySegment bytes = value instanceof String given
                ? MemorySegment.ofArray(given.getBytes(UTF_8))
                : value instanceof byte[] given ? MemorySegment.ofArray(given) : null;
        int low = 1;
        for (int high = end(); low < high; ) {
            int middle = (low + high) >>> 1;
            int order = bytes != null
                    ? compare(text, textStart(middle), key(middle), bytes, 0, bytes.byteSize())
                    : layout.type() == AttributeType.INTEGER && value instanceof Long whole
                            ? Long.compare(key(middle), whole)
                            : Values.compare(value(middle), value);
            if (order < 0 || (order == 0 && above)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    public void setCode(int slot, int code) {
        switch (width) {
            case 1 -> codes.set(BYTE, slot, (byte) code);
            case 2 -> codes.setAtIndex(SHORT, slot, (short) code);
            default -> codes.setAtIndex(INT, slot, code);
        }
    }

    public void setStart(int code, int start) {
        starts.setAtIndex(INT, code, start);
    }

    public void setPosting(int place, int slot) {
        postings.setAtIndex(INT, place, slot);
    }

    public void setKey(int code, long key) {
        keys.setAtIndex(LONG, code - 1L, key);
    }

    /** Codes are given their text in order. */
    public void setText(int code, MemorySegment bytes) {
        MemorySegment.copy(bytes, 0, text, textStart(code), bytes.byteSize());
        setKey(code, textStart(code) + bytes.byteSize());
    }
}
