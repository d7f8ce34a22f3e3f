package dev.amphib.internal.search.filter;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A set of codes, as the rising bounds of its ranges: each start, then the code after its end. */
final class CodeRanges implements IntPredicate {
    /** With more bounds than this, a search among them costs far more than the test of a bit. */
    private static final int FEW_BOUNDS = 8;

    /** Keeps a bit for each code from taking much more memory than the bounds do. */
    private static final int MOST_CODES_PER_BOUND = 256;

    private final int[] bounds;
    private final @Nullable BitSet bits;

    private CodeRanges(int[] bounds) {
        this.bounds = bounds;
        int end = bounds.length == 0 ? 0 : bounds[bounds.length - 1];
        this.bits = bounds.length > FEW_BOUNDS && end / MOST_CODES_PER_BOUND < bounds.length ? new BitSet(end) : null;
        for (int range = 0; bits != null && range < size(); range++) {
            bits.set(from(range), to(range));
        }
    }

    static CodeRanges of(int from, int to) {
        return new CodeRanges(from < to ? new int[] {from, to} : new int[0]);
    }

    /** The codes that pass a comparison, given the first of all, the first that is not below the value, the first above it, and the end. */
    static CodeRanges passing(Operator operator, int first, int equal, int above, int end) {
        return switch (operator) {
            case EQUAL -> of(equal, above);
            case UNEQUAL -> of(first, end).without(of(equal, above));
            case LESS -> of(first, equal);
            case AT_MOST -> of(first, above);
            case GREATER -> of(above, end);
            case AT_LEAST -> of(equal, end);
        };
    }

    /** Takes codes in rising order, with repeats. */
    static CodeRanges ofCodes(int[] codes) {
        int[] bounds = new int[2 * codes.length];
        int size = 0;
        for (int code : codes) {
            if (size == 0 || bounds[size - 1] < code) {
                bounds[size] = code;
                size += 2;
            }
            bounds[size - 1] = code + 1;
        }
        return new CodeRanges(Arrays.copyOf(bounds, size));
    }

    int size() {
        return bounds.length / 2;
    }

    int count() {
        int count = 0;
        for (int range = 0; range < size(); range++) {
            count += to(range) - from(range);
        }
        return count;
    }

    int from(int range) {
        return bounds[2 * range];
    }

    int to(int range) {
        return bounds[2 * range + 1];
    }

    @Override
    public boolean test(int code) {
        if (bounds.length == 2) {
            return code >= bounds[0] && code < bounds[1];
        }
        if (bits != null) {
            return bits.get(code);
        }
        int place = Arrays.binarySearch(bounds, code);
        return (place >= 0 ? place + 1 : -place - 1) % 2 == 1;
    }

    /** The codes in both sets, or in either. */
    CodeRanges join(CodeRanges other, boolean needsBoth) {
        return combine(other, needsBoth ? Boolean::logicalAnd : Boolean::logicalOr);
    }

    CodeRanges without(CodeRanges other) {
        return combine(other, (mine, theirs) -> mine && !theirs);
    }

    private CodeRanges combine(CodeRanges other, BiPredicate<Boolean, Boolean> keeps) {
        int[] combined = new int[bounds.length + other.bounds.length];
        int size = 0;
        for (int i = 0, j = 0; i < bounds.length || j < other.bounds.length; ) {
            int code = Math.min(
                    i < bounds.length ? bounds[i] : Integer.MAX_VALUE,
                    j < other.bounds.length ? other.bounds[j] : Integer.MAX_VALUE);
            i += i < bounds.length && bounds[i] == code ? 1 : 0;
            j += j < other.bounds.length && other.bounds[j] == code ? 1 : 0;
            if (keeps.test(i % 2 == 1, j % 2 == 1) != (size % 2 == 1)) {
                combined[size++] = code;
            }
        }
        return new CodeRanges(Arrays.copyOf(combined, size));
    }
}
