package dev.amphib.io.internal.attributes;

import dev.amphib.AttributeType;
import dev.amphib.Times;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Numbers;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What one column's cells look like, and so what type it has. */
final class ColumnSurvey {
    private final String name;
    private long numbers;
    private long booleans;
    private long lists;
    private long texts;
    private long vectors;
    private long bracketed;

    private @Nullable String notDayFirst;
    private @Nullable String notMonthFirst;
    private @Nullable String eitherWay;
    private boolean hasCodes;
    private boolean hasOther;
    private boolean isTyped;
    private boolean hasFractionsByPoint;
    private boolean hasFractionsByComma;
    private boolean needsPoint;
    private boolean needsComma;
    private @Nullable String marker;
    private @Nullable String doubt;

    ColumnSurvey(String name) {
        this.name = name;
    }

    void add(Cell cell, boolean doubtsPoints, Supplier<String> place) {
        isTyped |= cell.kind() != Cell.Kind.UNTYPED && cell.kind() != Cell.Kind.NULL;
        switch (cell.kind()) {
            case TEXT -> texts++;
            case BOOLEAN -> booleans++;
            case TAGS -> lists++;
            case OTHER -> hasOther = true;
            case NULL -> {}
            case INTEGER, FLOAT -> {
                numbers++;
                hasFractionsByPoint |= cell.kind() == Cell.Kind.FLOAT;
            }
            case UNTYPED -> addUntyped(cell.text(), doubtsPoints, place);
        }
    }

    private void addUntyped(String text, boolean doubtsPoints, Supplier<String> place) {
        if (Spellings.isPlainInteger(text)) {
            numbers++;
            return;
        }
        boolean byPoint = !Double.isNaN(Spellings.number(text, false));
        boolean byComma = !Double.isNaN(Spellings.number(text, true));
        if (byPoint || byComma) {
            numbers++;
            hasCodes |= Spellings.isCode(text);
            needsPoint |= !byComma;
            needsComma |= !byPoint;
            hasFractionsByPoint = hasFractionsByPoint || Spellings.integer(text, false) == null;
            hasFractionsByComma = hasFractionsByComma || Spellings.integer(text, true) == null;
            if (doubt == null && (doubtsPoints || text.contains(",")) && Numbers.readsEitherWay(text)) {
                doubt = place.get() + ", column " + Names.quote(name) + ": the mark in " + Names.quote(text);
            }
        } else if (Spellings.isMissing(text)) {
            marker = text.equals("\\N") ? marker : text;
        } else if (Spellings.truth(text, false) != null) {
            booleans++;
        } else if (text.startsWith("[")
                && Numbers.isVector(text)
                && !text.matches("\\[\\s*+['\"\\]].*")
                && (Names.suggestsVectors(name) || !text.matches("[-\\[\\], \\d]*+"))) {
            vectors++;
        } else if (Spellings.list(text) != null) {
            // A word in brackets is a list only beside others that clearly are.
            boolean isClear = text.matches("(?s).*[,'\"].*|\\[\\s*+\\d*+]");
            lists += isClear ? 1 : 0;
            bracketed += isClear ? 0 : 1;
        } else {
            texts++;
        }
    }

    /** For a column that is read as times. */
    void addTime(Cell cell, Supplier<String> place) {
        Optional<Instant> byDay = Times.parse(cell.text(), true);
        Optional<Instant> byMonth = Times.parse(cell.text(), false);
        if (!byDay.equals(byMonth)) {
            String found = place.get() + ", column " + Names.quote(name) + ": in " + Names.quote(cell.text());
            notDayFirst = notDayFirst == null && byDay.isEmpty() ? found : notDayFirst;
            notMonthFirst = notMonthFirst == null && byMonth.isEmpty() ? found : notMonthFirst;
            eitherWay = eitherWay == null && byDay.isPresent() && byMonth.isPresent() ? found : eitherWay;
        }
    }

    /** Whether its dates put the day first. */
    boolean dayFirst(Source source) {
        if (eitherWay != null && notDayFirst == null && notMonthFirst == null) {
            throw source.fault(
                    eitherWay
                            + " the day or the month could come first. Say which with --dates day-first or --dates month-first");
        }
        return notDayFirst == null;
    }

    /** Whether every cell is empty, or a word such as NULL. */
    boolean isEmpty() {
        return numbers + booleans + lists + bracketed + texts + vectors == 0 && !hasOther;
    }

    /** Whether it holds what no attribute can, such as vectors. */
    boolean isUnusable() {
        return hasOther || (vectors > 0 && vectors >= texts + bracketed && (lists == 0 || 10 * vectors > lists));
    }

    /** By majority, so that a stray word among numbers is refused by its place, and a number among titles is a title. */
    AttributeType type(boolean decimalComma, Cell.Kind declared) {
        long tags = lists == 0 ? 0 : lists + bracketed;
        long words = lists == 0 ? texts + bracketed : texts;
        long most = Math.max(numbers, Math.max(booleans, tags));
        if (most + words == 0) {
            return switch (declared) {
                case INTEGER -> AttributeType.INTEGER;
                case FLOAT -> AttributeType.FLOAT;
                case BOOLEAN -> AttributeType.BOOLEAN;
                case TAGS -> AttributeType.TAGS;
                default -> AttributeType.TEXT;
            };
        }
        if (hasCodes || words > most) {
            return AttributeType.TEXT;
        }
        return most != numbers
                ? (most == tags ? AttributeType.TAGS : AttributeType.BOOLEAN)
                : ((decimalComma && !isTyped) ? hasFractionsByComma : hasFractionsByPoint)
                        ? AttributeType.FLOAT
                        : AttributeType.INTEGER;
    }

    /** Whether its numbers have a decimal comma, or null if none of them tells. */
    @Nullable
    Boolean decimalComma() {
        return (hasCodes || texts > numbers || needsComma == needsPoint) ? null : needsComma;
    }

    /** The first number that differs under the two marks. */
    @Nullable
    String doubt() {
        return doubt;
    }

    /** A word such as NA that it holds. */
    @Nullable
    String marker() {
        return marker;
    }
}
