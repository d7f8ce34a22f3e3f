package dev.amphib.io.internal.text;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers and lists of numbers, as people and programs spell them. */
public final class Numbers {
    private static final Pattern MISSING =
            Pattern.compile("(?i)|[-+]?(nan|inf|infinity)|null|none|n/?a|#n/a|#(value|num|ref|div/0)!");
    private static final Pattern GROUPED_WITH_POINT =
            Pattern.compile("[-+]?[1-9]\\d{0,2}([,'’\u00A0\u202F]\\d{3}){1,12}(\\.\\d*)?");
    private static final Pattern GROUPED_WITH_COMMA =
            Pattern.compile("[-+]?[1-9]\\d{0,2}([.'’\u00A0\u202F]\\d{3}){1,12}(,\\d+)?");
    private static final Pattern EITHER_WAY = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern INTEGER = Pattern.compile("[-+]?\\d+");
    private static final Pattern BRACKETED = Pattern.compile(
            "(?s)(?:(?:np\\.)?array\\(|tensor\\(|DenseVector\\()?[\\[{(]{1,2}([^\\[\\]{}]*?)[\\]})]{1,2}(?:, *dtype=[\\w.]+)?\\)?");
    private static final Pattern NUMPY_SCALAR = Pattern.compile("np\\.\\w+\\(([^()]*)\\)");
    private static final Pattern MISSPELLED = Pattern.compile("[-(]?\\d*[.,]\\d+[-)%]");
    private static final int LONGEST = 400;

    private Numbers() {}

    /** The value of a cell, or NaN if it is not a number. */
    public static double parse(String cell, boolean decimalComma) {
        String plain = decimalComma ? cell.replace(',', '.') : cell;
        if (isPlain(plain) && !(decimalComma && (cell.indexOf('.') >= 0 || cell.endsWith(",")))) {
            return NumberInput.parseDouble(plain, true);
        }
        String trimmed = Lines.trim(cell).replace('\u2212', '-');
        if (!trimmed.equals(cell)) {
            return parse(trimmed, decimalComma);
        }
        if ((decimalComma ? GROUPED_WITH_COMMA : GROUPED_WITH_POINT)
                .matcher(cell)
                .matches()) {
            return parse(cell.replaceAll(decimalComma ? "[^-\\d,]" : "[^-\\d.]", ""), decimalComma);
        }
        return Double.NaN;
    }

    private static boolean isPlain(String text) {
        int start = skipSign(text, 0);
        int end = skipDigits(text, start);
        int digits = end - start;
        if (end < text.length() && text.charAt(end) == '.') {
            start = end + 1;
            end = skipDigits(text, start);
            digits += end - start;
        }
        if (digits > 0 && end < text.length() && (text.charAt(end) | 0x20) == 'e') {
            start = skipSign(text, end + 1);
            end = skipDigits(text, start);
            digits = end - start;
        }
        return digits > 0 && end == text.length() && end <= LONGEST;
    }

    private static int skipSign(String text, int at) {
        return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
    }

    private static int skipDigits(String text, int from) {
        int at = from;
        while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
            at++;
        }
        return at;
    }

    /** Whether a cell is a number under either decimal mark. */
    public static boolean isNumber(String cell) {
        return !Double.isNaN(parse(cell, false)) || !Double.isNaN(parse(cell, true));
    }

    public static boolean isInteger(String cell) {
        return INTEGER.matcher(cell).matches();
    }

    /** Whether a cell is a number that is not spelled as an integer. */
    static boolean isFraction(String cell) {
        return isNumber(cell) && !isInteger(cell);
    }

    /** Whether a cell holds a whole vector, dense or sparse. */
    public static boolean isVector(String cell) {
        return lengthOf(cell) >= 0;
    }

    /** The dimension of the vector in a cell, or -1. */
    static int lengthOf(String cell) {
        SparseText sparse = SparseText.parse(cell);
        if (sparse != null) {
            return (int) Math.min(sparse.size(), Rows.MAX_CELLS);
        }
        List<String> items = items(cell);
        return items == null ? -1 : items.size();
    }

    /** Whether a cell stands where a number should: empty, NaN, null and their like. */
    public static boolean isMissing(String cell) {
        return MISSING.matcher(cell).matches();
    }

    /** Whether a cell, such as 1,234, is a different number under each decimal mark. */
    public static boolean readsEitherWay(String cell) {
        return EITHER_WAY.matcher(cell).matches();
    }

    /** The items of a cell like [1, 2], array([1 2]) or 1 2; null if it is a single number or text. */
    static @Nullable List<String> items(String cell) {
        String text =
                Lines.trim(cell.contains("np.") ? NUMPY_SCALAR.matcher(cell).replaceAll("$1") : cell);
        Matcher bracketed = BRACKETED.matcher(text);
        boolean hasBrackets = bracketed.matches() && !MISSPELLED.matcher(text).matches();
        String inner = hasBrackets ? Lines.trim(bracketed.group(1)) : text;
        List<String> items = split(inner);
        long numbers = items.stream()
                .limit(8)
                .filter(item -> isNumber(item) || isMissing(item) || item.equals("..."))
                .count();
        boolean isList = hasBrackets
                ? 2 * numbers >= Math.min(8, items.size())
                : items.size() > 1
                        && numbers == Math.min(8, items.size())
                        && isNumber(items.getFirst())
                        && !isNumber(text);
        return isList ? items : null;
    }

    /** A list has one separator. Where that is a semicolon or a bar, a comma is a decimal mark. */
    private static List<String> split(String list) {
        String separator = list.contains(";") ? ";" : list.contains("|") ? "\\|" : list.contains(",") ? "," : "\\s++";
        List<String> items = Arrays.stream(list.split(separator, Source.MAX_DIMENSION + 2))
                .map(item ->
                        item.contains(".") ? Lines.trim(item) : Lines.trim(item).replace(',', '.'))
                .toList();
        return items.getLast().isEmpty() ? items.subList(0, items.size() - 1) : items;
    }

    /** Whether a cell is meant as a number, even if spelled as in accounts, (1.5) or 1.5-, which is refused. */
    static boolean isMeantAsNumber(String cell) {
        return isNumber(cell) || MISSPELLED.matcher(cell).matches();
    }

    /** Adds a cell's value to the current row, or refuses it by place. */
    public static void add(RowSpool rows, String cell, boolean decimalComma) {
        double value = parse(cell, decimalComma);
        if (Double.isInfinite(value)) {
            throw rows.valueFault(Names.quote(cell) + " is too large for float32");
        }
        if (Double.isNaN(value)) {
            throw rows.valueFault(whyNotANumber(cell));
        }
        rows.add(value);
    }

    private static String whyNotANumber(String cell) {
        if (cell.isEmpty()) {
            return "the cell is empty";
        }
        if (cell.equals("...")) {
            return "the list was shortened with \"...\" when it was printed. Save it with tolist()";
        }
        return Names.quote(cell)
                + (isNumber(cell)
                        ? " has a different decimal mark from the rest. Name the mark with --decimal"
                        : " is not a finite number");
    }

    /** Adds the values of a cell that holds a list. */
    public static void addList(RowSpool rows, String cell) {
        SparseText sparse = SparseText.parse(cell);
        if (sparse != null) {
            sparse.addTo(rows);
            return;
        }
        List<String> items = items(cell);
        if (items == null) {
            throw rows.fault(
                    cell.isEmpty()
                            ? "has an empty cell in place of its vector"
                            : "has " + Names.quote(cell) + " in place of a list of numbers");
        }
        items.forEach(item -> add(rows, item, false));
    }
}
