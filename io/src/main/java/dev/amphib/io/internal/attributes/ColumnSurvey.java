package dev.amphib.io.internal.attributes;

import dev.amphib.AttributeType;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.text.Numbers;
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
        isTyped |= cell.kind() != Cell.Kind.UNTYPED;
        switch (cell.kind()) {
            case TEXT -> texts++;
            case BOOLEAN -> booleans++;
            case TAGS -> lists++;
            case OTHER -> hasOther = true;
            case INTEGER, FLOAT -> {
                numbers++;
                hasFractionsByPoint |= cell.kind() == Cell.Kind.FLOAT;
            }
            case UNTYPED -> addUntyped(cell.text(), doubtsPoints, place);
        }
    }

    private void addUntyped(String text, boolean doubtsPoints, Supplier<String> place) {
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
        } else if (Spellings.list(text) != null) {
            lists++;
        } else if (text.startsWith("[") && Numbers.isVector(text)) {
            vectors++;
        } else {
            texts++;
        }
    }

    /** Whether it holds what no attribute can, such as vectors. */
    boolean isUnusable() {
        return hasOther || vectors > texts + lists;
    }

    /** By majority, so that a stray word among numbers is refused by its place, and a number among titles is a title. */
    AttributeType type(boolean decimalComma, Cell.Kind declared) {
        long most = Math.max(numbers, Math.max(booleans, lists));
        if (most + texts == 0) {
            return switch (declared) {
                case INTEGER -> AttributeType.INTEGER;
                case FLOAT -> AttributeType.FLOAT;
                case BOOLEAN -> AttributeType.BOOLEAN;
                case TAGS -> AttributeType.TAGS;
                default -> AttributeType.TEXT;
            };
        }
        if (hasCodes || texts > most) {
            return AttributeType.TEXT;
        }
        return most != numbers
                ? (most == lists ? AttributeType.TAGS : AttributeType.BOOLEAN)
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
