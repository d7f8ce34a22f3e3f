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

    /** Keys of digits alone come first, by their value, and then the others as text. */
    static int compareKeys(String one, String other) {
        int order = Integer.compare(digitsIn(one), digitsIn(other));
        return order != 0 ? order : Values.compare(one, other);
    }

    private static int digitsIn(String key) {
        for (int i = 0; i < key.length(); i++) {
            if (key.charAt(i) < '0' || key.charAt(i) > '9') {
                return Integer.MAX_VALUE;
            }
        }
        return key.length();
    }
}
