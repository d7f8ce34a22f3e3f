package dev.amphib.io.internal.text;

import dev.amphib.AmphibException;
import dev.amphib.io.Format;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The first rows of a table, split at the separator that makes most sense of them. */
record Sample(char separator, List<Row> rows) {
    static final int MAX_ROWS = 200;
    private static final int ENOUGH_CHARACTERS = 400_000;

    static Sample of(Source source, Charset charset, @Nullable Format format) throws IOException {
        String separators =
                format == null ? "\t;|, " : format == Format.TSV ? "\t" : format == Format.CSV ? "\t;|," : " ";
        Sample best = null;
        AmphibException failure = null;
        for (int i = 0; i < separators.length(); i++) {
            try {
                Sample sample = read(source, charset, separators.charAt(i));
                if (sample.isEvident()) {
                    return sample;
                }
                best = best == null || sample.sense() > best.sense() ? sample : best;
            } catch (AmphibException e) {
                failure = e;
            }
        }
        if (failure != null && (best == null || best.sense() <= 0)) {
            throw failure;
        }
        return Objects.requireNonNull(best);
    }

    private static Sample read(Source source, Charset charset, char separator) throws IOException {
        try (Rows rows = new Rows(source, charset, separator)) {
            return new Sample(separator, firstRows(rows, MAX_ROWS));
        }
    }

    /** Up to so many rows, and fewer if they are long. */
    static List<Row> firstRows(Records rows, int most) throws IOException {
        List<Row> sampled = new ArrayList<>();
        for (long characters = 0; sampled.size() < most && (characters < ENOUGH_CHARACTERS || sampled.size() < 3); ) {
            Row row = rows.next();
            if (row == null) {
                break;
            }
            sampled.add(row);
            characters +=
                    row.cells().stream().mapToLong(cell -> cell.length() + 1L).sum();
        }
        return sampled;
    }

    /** The last rows sampled, which are the least likely to be titles. */
    private List<Row> body() {
        return rows.subList(Math.max(rows.size() / 2, rows.size() - 20), rows.size());
    }

    /** Commas and spaces occur within cells too. The other separators are believed wherever they yield numbers. */
    private boolean isEvident() {
        return separator != ','
                && separator != Rows.SPACES
                && 2
                                * body().stream()
                                        .filter(row -> row.width() > 1
                                                && (row.numbers() > row.texts()
                                                        || (separator == '\t' && row.longestList() > 1)))
                                        .count()
                        > body().size();
    }

    /** A mean, as a row of bare commas is empty under one separator and not under another. */
    private double sense() {
        return body().stream().mapToDouble(Sample::senseOf).average().orElse(0);
    }

    /** The right separator yields a long vector and few scraps. A wrong one leaves short lists, as in 0|5;1|5. */
    private static double senseOf(Row row) {
        int list = row.longestList();
        double length = list > 0 ? list - 0.6 : row.numbers();
        return length == 0 ? 0 : Math.max(0.1, length - 0.5 * Math.min(2, row.texts()));
    }

    String describe() {
        return switch (separator) {
            case ',' -> "comma-separated";
            case ';' -> "semicolon-separated";
            case '\t' -> "tab-separated";
            case '|' -> "bar-separated";
            default -> "space-separated";
        };
    }
}
