package dev.amphib.io.internal.source;

import dev.amphib.Ids;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import java.math.BigDecimal;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Integer ids that passed through floating point, such as 101.0 or 1.01e+02, spelled as integers again. */
public record WholeIds(Ids spelled) implements Ids {
    private static final Pattern DECIMAL = Pattern.compile("-?\\d++[.,]\\d++");
    private static final Pattern FLOAT = Pattern.compile(
            "-?(0|[1-9]\\d{0,30}+)([.,]0{0,30}+|([.,]\\d{1,30}+)?[eE][-+]\\d\\d|[.,]\\d{1,30}+E\\d\\d?)");
    private static final BigDecimal LAST_EXACT = BigDecimal.valueOf(1L << 53);

    /** Spreadsheets shorten numbers from here on, and printf to six digits. R shortens only what ends in zeros. */
    private static final BigDecimal SHORTENED_FROM = new BigDecimal("1e11");

    private static final int SHORTENED_DIGITS = 6;

    /** Returns the ids as they are unless every one is a whole number. Refuses those that have lost digits. */
    public static Ids respell(Source source, Ids ids) {
        boolean anyFloat = false;
        int lossy = -1;
        for (int position = 0; position < ids.size(); position++) {
            String id = ids.get(position);
            if (!isInteger(id)) {
                BigDecimal value = FLOAT.matcher(id).matches() ? valueOf(id) : null;
                if (value == null || value.stripTrailingZeros().scale() > 0) {
                    return ids;
                }
                anyFloat = true;
                lossy = lossy < 0 && mayHaveLostDigits(value, id.contains("+")) ? position : lossy;
            }
        }
        if (anyFloat && source.choices().hasDecimalIds.getAsBoolean()) {
            return ids;
        }
        if (lossy >= 0) {
            throw source.fault(ids.placeOf(lossy) + " has the id " + ids.get(lossy)
                    + ", which has been rounded as a floating-point number. Save the ids as integers or text");
        }
        if (anyFloat) {
            source.note("ids written as floats are read as integers");
        }
        return anyFloat ? new WholeIds(ids) : ids;
    }

    /** Whether it is an integer, spelled as Java would. */
    public static boolean isInteger(String text) {
        int first = text.startsWith("-") ? 1 : 0;
        for (int i = first; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return text.length() > first && (text.charAt(first) != '0' || text.length() == 1);
    }

    public static boolean isDecimal(String id) {
        return DECIMAL.matcher(id).matches();
    }

    private static BigDecimal valueOf(String id) {
        return new BigDecimal(id.replace(',', '.'));
    }

    /** Java, which writes no plus sign in an exponent, drops only zeros. */
    private static boolean mayHaveLostDigits(BigDecimal value, boolean hasPlus) {
        BigDecimal size = value.abs();
        return size.compareTo(LAST_EXACT) > 0
                || (hasPlus
                        && value.scale() < 0
                        && (value.precision() == SHORTENED_DIGITS
                                || (value.precision() < SHORTENED_DIGITS && size.compareTo(SHORTENED_FROM) >= 0)));
    }

    @Override
    public int size() {
        return spelled.size();
    }

    @Override
    public String get(int position) {
        return valueOf(spelled.get(position)).toBigInteger().toString();
    }

    @Override
    public String name() {
        return spelled.name();
    }

    @Override
    public String placeOf(int position) {
        return spelled.placeOf(position);
    }

    /** Whether every id of some items passes a test. */
    public static boolean allPass(Searchable items, Predicate<String> test) {
        return items.count() == 0
                || items.search(
                                        new float[items.dimension()],
                                        1,
                                        SearchOptions.exact().whereId(test.negate()))
                                .size()
                        == 0;
    }
}
