package dev.amphib.io.internal.text;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds the columns of numbers that may be no part of the vector, such as ids, counts and prices.
 *
 * @param cells a sample of each column
 */
record Strays(IntFunction<String> header, IntFunction<List<String>> cells) {
    /** So many columns that share a name are a vector, or a part of one, whatever stands beside them. */
    private static final int FAMILY = 4;

    /** Fewer rows than this can be all whole numbers by chance. */
    private static final int TELLING_ROWS = 8;

    private static final int MOST_COMPARED = 32;

    /**
     * Judges by the names where they are numbered, and otherwise by the values.
     *
     * @param leastIdRows how many rows it takes to suspect a column at either end of holding ids
     */
    int[] among(int[] columns, int leastIdRows) {
        Map<String, Long> families = Arrays.stream(columns)
                .mapToObj(this::stem)
                .filter(stem -> stem.contains("#"))
                .collect(Collectors.groupingBy(stem -> stem, Collectors.counting()));
        long largest = families.values().stream().max(Long::compare).orElse(0L);
        if (largest >= FAMILY || (largest > 1 && 2 * largest >= columns.length)) {
            return Arrays.stream(columns)
                    .filter(column -> families.getOrDefault(stem(column), 0L) < Math.min(largest, FAMILY))
                    .toArray();
        }
        int[] whole = wholeAtTheEnds(columns);
        return whole.length > 0
                ? whole
                : IntStream.of(columns[0], columns[columns.length - 1])
                        .filter(column -> cells.apply(column).size() >= leastIdRows && couldBeIds(column, columns))
                        .limit(1)
                        .toArray();
    }

    private String stem(int column) {
        return header.apply(column).toLowerCase(Locale.ROOT).replaceAll("\\d+", "#");
    }

    /** Whole numbers that vary, before or after many columns of fractions. A constant is a bias or padding. */
    private int[] wholeAtTheEnds(int[] columns) {
        int from = 0;
        int to = columns.length;
        while (from < to && isWhole(columns[from])) {
            from++;
        }
        while (to > from && isWhole(columns[to - 1])) {
            to--;
        }
        if (cells.apply(columns[0]).size() < TELLING_ROWS
                || to - from < Math.max(FAMILY, columns.length - (to - from))
                || Arrays.stream(columns, from, to).limit(MOST_COMPARED).anyMatch(this::isWhole)) {
            return new int[0];
        }
        return IntStream.concat(Arrays.stream(columns, 0, from), Arrays.stream(columns, to, columns.length))
                .filter(column -> Arrays.stream(values(column)).distinct().count() > 1)
                .toArray();
    }

    private boolean couldBeIds(int column, int[] columns) {
        List<String> own = cells.apply(column);
        if (!own.stream().allMatch(Numbers::isInteger) && !(own.size() >= TELLING_ROWS && isWhole(column))) {
            return false;
        }
        int[] others = Arrays.stream(columns)
                .filter(other -> other != column)
                .limit(MOST_COMPARED)
                .toArray();
        double[] values = values(column);
        boolean counts = own.size() > 2 && IntStream.range(1, own.size()).allMatch(i -> values[i] == values[i - 1] + 1);
        boolean longerThanTheRest = own.size() > 2
                && Arrays.stream(values).map(Strays::digits).min().orElseThrow()
                        > 1
                                + Arrays.stream(others)
                                        .mapToObj(this::values)
                                        .flatMapToDouble(Arrays::stream)
                                        .map(Strays::digits)
                                        .max()
                                        .orElseThrow();
        return counts
                || (own.stream().distinct().count() == own.size()
                        && (longerThanTheRest || Arrays.stream(others).anyMatch(other -> hasFractions(other, own))));
    }

    /** Beside ids spelled as integers, 2.0 is a fraction too. */
    private boolean hasFractions(int column, List<String> ids) {
        return Numbers.isInteger(ids.getFirst())
                ? cells.apply(column).stream().anyMatch(Numbers::isFraction)
                : !isWhole(column);
    }

    private static double digits(double value) {
        return Math.floor(Math.log10(Math.max(1, Math.abs(value)))) + (value < 0 ? 2 : 1);
    }

    boolean isWhole(int column) {
        return Arrays.stream(values(column)).allMatch(value -> value == Math.rint(value));
    }

    private double[] values(int column) {
        return cells.apply(column).stream()
                .mapToDouble(cell -> Numbers.parse(cell, cell.contains(",") && !cell.contains(".")))
                .toArray();
    }
}
