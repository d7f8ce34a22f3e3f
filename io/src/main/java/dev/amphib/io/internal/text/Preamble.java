package dev.amphib.io.internal.text;

import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Role;
import dev.amphib.io.internal.source.Source;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What comes before a table's data: titles, comments, a header, or word2vec's count line. A row that looks like faulty
 * data is never taken for a title, so it is refused and not lost.
 *
 * @param data the sampled rows that follow
 * @param width the usual number of cells in a row
 * @param header the columns' names, or empty
 * @param claimedRows the count that a word2vec file gives, or -1
 */
record Preamble(List<Row> data, int width, List<String> header, long claimedRows) {
    static Preamble of(Source source, Sample sample) {
        List<Row> rows = sample.rows();
        List<Row> numeric = rows.stream().filter(row -> row.numbers() > 0).toList();
        if (numeric.isEmpty()) {
            throw source.fault("has no rows of numbers"
                    + (rows.isEmpty()
                            ? ""
                            : "; line " + rows.getLast().line() + " starts with "
                                    + Names.quote(rows.getLast().cell(0))));
        }
        Row typical = typicalOf(numeric);
        int width = typical.width();
        int start = 0;
        while (isTitle(rows.get(start), typical)) {
            start++;
        }
        long claimedRows = -1;
        Row header = start > 0 ? rows.get(start - 1) : null;
        if (sample.separator() == Rows.SPACES && isCountLine(rows.get(start), typical)) {
            claimedRows = Long.parseLong(rows.get(start++).cell(0));
            header = null;
        } else if (isNumberedHeader(
                source, rows.subList(start, rows.size()), header != null && header.width() == width)) {
            header = rows.get(start++);
        }
        if (header != null
                && header.width() > width
                && header.width() <= typical.cells().size()) {
            // The last columns are named but empty, which is a fault and not a trailing separator.
            width = header.width();
        }
        List<String> names = header == null ? List.of() : namesOf(header, width);
        int titles = start - (names.isEmpty() && claimedRows < 0 ? 0 : 1);
        if (titles > 0) {
            source.note(titles + (titles == 1 ? " line" : " lines") + " of title skipped");
        }
        if (!names.isEmpty()) {
            source.note("header on line " + Objects.requireNonNull(header).line());
        }
        List<Row> data = rows.stream()
                .skip(start)
                .filter(row -> !row.isComment() || row.width() == typical.width())
                .toList();
        if (data.isEmpty()) {
            throw source.fault("has no rows below its header");
        }
        return new Preamble(data, width, names, claimedRows);
    }

    /** The row with most numbers among those of the commonest width, the wider if two are as common. */
    private static Row typicalOf(List<Row> rows) {
        Map<Integer, List<Row>> byWidth = rows.stream().collect(Collectors.groupingBy(Row::width));
        return byWidth.values().stream()
                .max(Comparator.<List<Row>>comparingInt(List::size)
                        .thenComparingInt(group -> group.getFirst().numbers()))
                .orElseThrow()
                .stream()
                .limit(8)
                .max(Comparator.comparingInt(Row::numbers))
                .orElseThrow();
    }

    private static boolean isTitle(Row row, Row typical) {
        if (row.equals(typical)) {
            return false;
        }
        int texts = row.texts();
        int numbers = row.numbers();
        if (row.isComment() && (row.width() != typical.width() || typical.texts() == 0)) {
            return true;
        }
        if (row.width() == typical.width()) {
            return texts > typical.texts() && (numbers == 0 || texts - typical.texts() > numbers);
        }
        return texts > 0
                && (numbers == 0 || (texts >= numbers && row.cells().stream().noneMatch(Numbers::isFraction)));
    }

    private static boolean isCountLine(Row row, Row typical) {
        return row.width() == 2
                && row.cell(0).matches("\\d{1,18}")
                && row.cell(1).equals(Integer.toString(typical.width() - 1))
                && (typical.width() > 2 || typical.texts() > 0);
    }

    /** pandas numbers its columns 0, 1, 2, which only the rows below can tell from data. */
    private static boolean isNumberedHeader(Source source, List<Row> rows, boolean hasNamedHeader) {
        Boolean chosen = source.choices().header;
        if (chosen != null || hasNamedHeader) {
            return !hasNamedHeader && Objects.requireNonNull(chosen);
        }
        Row first = rows.getFirst();
        List<String> labels = first.cells().stream()
                .filter(cell -> !Numbers.isNumber(cell) && !cell.isEmpty())
                .toList();
        List<String> numbers = first.cells().stream().filter(Numbers::isNumber).toList();
        boolean labelled = first.cell(0).isEmpty() || labels.stream().anyMatch(Names::suggestsIds);
        int from = labelled && numbers.contains("1") && !numbers.contains("0") ? 1 : 0;
        if (numbers.isEmpty()
                || first.longestList() > 0
                || rows.size() == 1
                || !IntStream.range(0, numbers.size())
                        .allMatch(i -> numbers.get(i).equals(Integer.toString(from + i)))) {
            return false;
        }
        long fractions = rows.stream()
                .skip(1)
                .flatMap(row -> row.cells().stream())
                .filter(Numbers::isFraction)
                .count();
        if (labelled || (numbers.size() > 2 && fractions >= 0.9 * numbers.size() * (rows.size() - 1))) {
            return true;
        }
        if (source.choices().role == Role.TRUTH) {
            return false;
        }
        throw source.fault(
                "line " + first.line()
                        + " counts 0, 1, 2 and so on, and could be a header or a vector. Say which with --header yes or --header no");
    }

    /** R leaves the column of row names unnamed; numpy.savetxt puts "#" before the header. */
    private static List<String> namesOf(Row header, int width) {
        List<String> names = new ArrayList<>(header.cells().subList(0, header.width()).stream()
                .map(Lines::trim)
                .toList());
        if (header.isComment()) {
            names.set(0, Lines.trim(names.getFirst().substring(1)));
            if (names.size() > width && names.getFirst().isEmpty()) {
                names.removeFirst();
            }
        } else if (names.size() == width - 1 && width > 2) {
            names.addFirst("");
        }
        return names.size() == width ? List.copyOf(names) : List.of();
    }
}
