package dev.amphib.internal.search.filter;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.internal.search.filter.Expression.Among;
import dev.amphib.internal.search.filter.Expression.Comparison;
import dev.amphib.internal.search.filter.Expression.Constant;
import dev.amphib.internal.search.filter.Expression.HasTag;
import dev.amphib.internal.search.filter.Expression.IsNull;
import dev.amphib.internal.search.filter.Expression.Junction;
import dev.amphib.internal.search.filter.Expression.Like;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.LiteralText;
import dev.amphib.internal.util.TimeText;
import dev.amphib.internal.util.Values;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/** Checks a condition's names and types against an index's attributes. */
public final class TypeCheck {
    private static final int MOST_LISTED = 50;

    private final Map<String, AttributeType> types;

    private final ToIntFunction<String> dateClues;
    private boolean hasAskedClues;

    private TypeCheck(Map<String, AttributeType> types, ToIntFunction<String> dateClues) {
        this.types = types;
        this.dateClues = dateClues;
    }

    /**
     * Returns the condition with each name spelled as its attribute is, and each time in the form that its attribute compares with.
     *
     * @param dateClues what the texts of an attribute say, as {@link Dates} has it. It is asked only where a time is compared with them
     */
    public static Expression resolve(
            Expression expression, Map<String, AttributeType> types, ToIntFunction<String> dateClues) {
        return new TypeCheck(types, dateClues).resolve(expression);
    }

    /** Refuses a name that no attribute has. */
    public static void requireKnown(String name, Map<String, AttributeType> types) {
        if (!types.containsKey(name)) {
            throw Faults.badInput(
                    "no attribute is named " + Faults.quote(name) + new TypeCheck(types, _ -> 0).listing());
        }
    }

    private Expression resolve(Expression expression) {
        return switch (expression) {
            case Constant _ -> expression;
            case Junction(boolean needsAll, List<Expression> parts, int tests, int depth) ->
                new Junction(needsAll, parts.stream().map(this::resolve).toList(), tests, depth);
            case IsNull test -> new IsNull(find(test.name(), ""), test.negated());
            case Comparison test -> {
                Name name = find(test.name(), "");
                Object other = test.other() instanceof Name second
                        ? find(second, " (text goes in single quotes)")
                        : test.other();
                boolean isOrdering = test.operator() != Operator.EQUAL && test.operator() != Operator.UNEQUAL;
                yield new Comparison(name, test.operator(), other == null ? null : operand(name, other, isOrdering));
            }
            case Among test -> {
                Name name = find(test.name(), "");
                yield new Among(name, operands(name, test.values()), test.hasNull(), test.negated());
            }
            case Like test ->
                new Like(require(find(test.name(), ""), AttributeType.TEXT, "LIKE"), test.pattern(), test.negated());
            case HasTag test -> {
                Name name = require(find(test.name(), ""), AttributeType.TAGS, "'tag' IN name");
                if (!(test.tag() instanceof String)) {
                    throw mistyped(name, "a tag is text, so write '" + test.tag() + "'");
                }
                yield new HasTag(name, test.tag(), test.negated());
            }
        };
    }

    private Name find(Name name, String hint) {
        if (types.containsKey(name.text())) {
            return name;
        }
        List<String> alike = types.keySet().stream()
                .filter(known -> !name.isExact() && known.equalsIgnoreCase(name.text()))
                .toList();
        if (alike.size() != 1) {
            throw name.fault("no attribute is named " + Faults.quote(name.text()) + hint + listing());
        }
        return new Name(alike.getFirst(), true, name.source(), name.place());
    }

    private AttributeType typeOf(Name name) {
        return Objects.requireNonNull(types.get(name.text()));
    }

    private Name require(Name name, AttributeType type, String test) {
        if (!Values.areAlike(typeOf(name), type)) {
            throw mistyped(name, test + " needs " + Values.describe(type));
        }
        return name;
    }

    private ValueList operands(Name name, ValueList given) {
        ValueList known = given.checked.find(typeOf(name));
        if (known != null) {
            return known;
        }
        hasAskedClues = false;
        ValueList checked = new ValueList(
                given.stream().map(value -> operand(name, value, false)).toList());
        // The clues change with the rows.
        return hasAskedClues ? checked : given.checked.add(typeOf(name), checked, _ -> true);
    }

    private int cluesOf(Name name) {
        hasAskedClues = true;
        return dateClues.applyAsInt(name.text());
    }

    private Object operand(Name name, Object given, boolean isOrdering) {
        if (given instanceof LiteralText(String text)) {
            requireAlike(name, text);
            return text;
        }
        AttributeType type = typeOf(name);
        Object operand = type == AttributeType.TEXT ? againstText(name, given, isOrdering) : given;
        if (type == AttributeType.TIME && given instanceof String text) {
            if (Dates.areAmbiguous(Dates.cluesOf(text))) {
                throw name.fault(Values.ambiguity(text));
            }
            operand = Objects.requireNonNullElse(Dates.read(text, true), given);
        }
        if (!(operand instanceof TimeText)) {
            requireAlike(name, operand);
        }
        return operand;
    }

    /** Text such as 1.2.2026 may be no date at all, so it is equal only to itself. */
    private Object againstText(Name name, Object given, boolean isOrdering) {
        String text = given instanceof String || given instanceof Instant ? given.toString() : "";
        int own = Dates.cluesOf(text);
        boolean isTime = own != 0 || (isOrdering && Dates.isMeantAsTime(text));
        int stored = !isTime || (!isOrdering && text.matches("\\d\\d?[-/.]\\d.*")) ? 0 : cluesOf(name);
        if (stored == 0) {
            return given instanceof Instant ? text : given;
        }
        if ((own & Dates.ANY_TIME) == 0) {
            throw name.fault(
                    Faults.quote(text)
                            + " cannot be read as a time. Write it as '2026-01-20 11:00+01:00', or as TEXT '...' to compare it as text");
        }
        if (Dates.haveUnknownZone(stored)) {
            throw name.fault(
                    Faults.quote(name.text())
                            + " holds times whose zone is unknown or has several meanings, as CST has. Store them with an offset, such as -06:00");
        }
        if (Dates.areAmbiguous(stored)) {
            throw name.fault(
                    Faults.quote(name.text())
                            + " holds dates in which the day or the month could come first. Say which, by making its type time with --dates day-first or month-first");
        }
        if (Dates.areAmbiguous(own | stored)) {
            throw name.fault(Values.ambiguity(text));
        }
        boolean dayFirst = Dates.putDayFirst(stored);
        return new TimeText(text, Objects.requireNonNull(Dates.read(text, dayFirst)), dayFirst);
    }

    private void requireAlike(Name name, Object other) {
        AttributeType type = typeOf(name);
        if (type == AttributeType.TAGS) {
            throw mistyped(name, "it is tested as 'tag' IN " + ConditionPrinter.operand(name));
        }
        if (!Values.areAlike(type, other instanceof Name second ? typeOf(second) : Values.typeOf(other))) {
            String spelled = ConditionPrinter.operand(other);
            throw mistyped(
                    name,
                    "it cannot be compared with " + (spelled.length() > 60 ? spelled.substring(0, 60) + "..." : spelled)
                            + (type == AttributeType.BOOLEAN
                                    ? ". Use TRUE or FALSE"
                                    : type == AttributeType.TEXT
                                            ? ". Text goes in single quotes"
                                            : type == AttributeType.TIME
                                                    ? ". Write a time as '2026-01-20 11:00'"
                                                    : ""));
        }
    }

    private AmphibException mistyped(Name name, String cause) {
        return name.fault(
                Faults.quote(name.text()) + " holds " + Values.describe(typeOf(name)) + ", and " + cause + listing());
    }

    private String listing() {
        return types.isEmpty()
                ? ". There are no attributes"
                : ". The attributes are "
                        + types.entrySet().stream()
                                .limit(MOST_LISTED)
                                .map(entry ->
                                        Faults.quote(entry.getKey()) + " (" + Values.describe(entry.getValue()) + ")")
                                .collect(Collectors.joining(", "))
                        + (types.size() > MOST_LISTED ? " and " + (types.size() - MOST_LISTED) + " more" : "");
    }
}
