package dev.amphib.internal.search.collect;

import dev.amphib.internal.util.Values;

/** The order of rows whose scores are equal. */
public interface Ties {
    /** An index file's: the lower row comes first. */
    Ties BY_ROW = new Ties() {
        @Override
        public String keyOf(int row) {
            return Integer.toString(row);
        }

        @Override
        public int compare(int row, int other) {
            return Integer.compare(row, other);
        }
    };

    /** What a row is ordered by, such as its id. */
    String keyOf(int row);

    default int compare(int row, int other) {
        return compareKeys(keyOf(row), keyOf(other));
    }

    /** Integers come first, by their value, and then the others as text. */
    static int compareKeys(String one, String other) {
        int digits = digitsIn(one);
        int order = Integer.compare(digits, digitsIn(other));
        return order != 0 ? order : digits < 0 ? Values.compare(other, one) : Values.compare(one, other);
    }

    /** Negative for a negative number. */
    private static int digitsIn(String key) {
        boolean isNegative = key.length() > 1 && key.charAt(0) == '-';
        for (int i = isNegative ? 1 : 0; i < key.length(); i++) {
            if (key.charAt(i) < '0' || key.charAt(i) > '9') {
                return Integer.MAX_VALUE;
            }
        }
        return isNegative ? -key.length() : key.length();
    }
}
