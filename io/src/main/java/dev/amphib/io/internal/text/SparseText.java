package dev.amphib.io.internal.text;

import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Sparse;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A sparse vector as Spark prints it: (8,[1,2],[0.5,1.5]) or SparseVector(8, {1: 0.5, 2: 1.5}). */
record SparseText(long size, List<String> indices, List<String> values) {
    private static final Pattern LISTS =
            Pattern.compile("(?:SparseVector)?\\((\\d{1,18}+), *+\\[([\\d, ]*+)\\], *+\\[([^\\[\\]]*+)\\]\\)");
    private static final Pattern PAIRS = Pattern.compile("SparseVector\\((\\d{1,18}+), *+\\{([^{}]*+)\\}\\)");

    /** Returns null for any other cell. */
    static @Nullable SparseText parse(String cell) {
        if (!cell.endsWith(")")) {
            return null;
        }
        Matcher lists = LISTS.matcher(cell);
        if (lists.matches()) {
            return new SparseText(Long.parseLong(lists.group(1)), split(lists.group(2)), split(lists.group(3)));
        }
        Matcher pairs = PAIRS.matcher(cell);
        if (!pairs.matches()) {
            return null;
        }
        List<String> items = split(pairs.group(2));
        return new SparseText(
                Long.parseLong(pairs.group(1)),
                items.stream()
                        .map(item -> item.substring(0, Math.max(0, item.indexOf(':'))))
                        .toList(),
                items.stream()
                        .map(item -> item.substring(item.indexOf(':') + 1))
                        .toList());
    }

    private static List<String> split(String list) {
        return list.isBlank()
                ? List.of()
                : Arrays.stream(list.split(",", Source.MAX_DIMENSION + 1))
                        .map(Lines::trim)
                        .toList();
    }

    void addTo(RowSpool rows) {
        Sparse.add(
                rows,
                size,
                indices.stream()
                        .mapToLong(index -> index.matches("\\d{1,18}") ? Long.parseLong(index) : -1)
                        .toArray(),
                values.stream()
                        .mapToDouble(value -> Numbers.parse(value, false))
                        .toArray());
    }
}
