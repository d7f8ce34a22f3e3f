package dev.amphib.internal.search.filter;

import dev.amphib.internal.search.filter.Expression.Among;
import dev.amphib.internal.search.filter.Expression.Comparison;
import dev.amphib.internal.search.filter.Expression.Constant;
import dev.amphib.internal.search.filter.Expression.HasTag;
import dev.amphib.internal.search.filter.Expression.IsNull;
import dev.amphib.internal.search.filter.Expression.Junction;
import dev.amphib.internal.search.filter.Expression.Like;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.LiteralText;
import dev.amphib.internal.util.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a condition by recursive descent. An operand is a {@link Name}, a value, or null for NULL.
 *
 * <pre>
 * any   = all {OR all}          all = term {AND term}          term = {NOT} ( "(" any ")" | test )
 * test  = operand [ sign operand | IS [NOT] (NULL | TRUE | FALSE) | [NOT] BETWEEN operand AND operand
 *                 | [NOT] IN ( "(" value {"," value} ")" | name ) | [NOT] LIKE text [ESCAPE text] ]
 * </pre>
 */
public final class ConditionParser {
    public static final int MAX_LENGTH = 1_000_000;

    private static final List<String> KEYWORDS = List.of("AND", "OR", "NOT", "IN", "IS", "LIKE", "BETWEEN");

    private final Tokens tokens;
    private int depth;

    private ConditionParser(String text) {
        this.tokens = new Tokens(text);
    }

    public static Expression parse(String text) {
        if (text.length() > MAX_LENGTH) {
            throw Faults.badInput("the condition has " + text.length() + " characters; the limit is " + MAX_LENGTH);
        }
        ConditionParser parser = new ConditionParser(text);
        Expression whole = parser.junction(false);
        if (parser.tokens.kind() != Tokens.Kind.END) {
            throw parser.tokens.expected("AND, OR or the end");
        }
        return whole;
    }

    private Expression junction(boolean needsAll) {
        List<Expression> parts = new ArrayList<>();
        do {
            parts.add(needsAll ? term() : junction(true));
        } while (tokens.take(needsAll ? "AND" : "OR"));
        return parts.size() == 1 ? parts.getFirst() : Junction.of(needsAll, parts);
    }

    private Expression term() {
        int outer = depth;
        boolean negated = false;
        while (enter("NOT")) {
            negated = !negated;
        }
        Expression term;
        if (enter("(")) {
            term = junction(false);
            tokens.require(")");
        } else {
            term = test();
        }
        depth = outer;
        return negated ? term.not() : term;
    }

    private boolean enter(String opening) {
        if (tokens.is(opening) && ++depth > Expression.MAX_DEPTH) {
            throw tokens.fault("it is past the limit of " + Expression.MAX_DEPTH + " levels of nesting");
        }
        return tokens.take(opening);
    }

    private Expression test() {
        Name first = tokens.asName();
        Object left = operand();
        Operator operator = tokens.kind() == Tokens.Kind.SIGN ? Operator.spelled(tokens.text()) : null;
        if (operator != null) {
            tokens.advance();
            return compare(first, left, operator, operand());
        }
        if (tokens.take("IS")) {
            return tokens.take("NOT") ? is(first, left).not() : is(first, left);
        }
        boolean negated = tokens.take("NOT");
        Expression test;
        if (tokens.take("BETWEEN")) {
            Expression low = compare(first, left, Operator.AT_LEAST, operand());
            tokens.require("AND");
            test = Junction.of(true, List.of(low, compare(first, left, Operator.AT_MOST, operand())));
        } else if (tokens.take("IN")) {
            test = in(first, left);
        } else if (tokens.take("LIKE")) {
            test = like(named(first, left));
        } else if (negated) {
            throw tokens.expected("IN, BETWEEN or LIKE");
        } else if ((tokens.kind() == Tokens.Kind.END || tokens.is(")") || tokens.is("AND") || tokens.is("OR"))
                && !(left instanceof Number || left instanceof String)) {
            test = compare(first, left, Operator.EQUAL, true);
        } else {
            throw tokens.expected("a comparison, IN, BETWEEN, LIKE or IS"
                    + (left instanceof Name && tokens.kind() == Tokens.Kind.WORD
                            ? " (a name with spaces goes in double quotes)"
                            : ""));
        }
        return negated ? test.not() : test;
    }

    private static Name named(Name place, @Nullable Object operand) {
        if (operand instanceof Name name) {
            return name;
        }
        throw place.fault("expected the name of an attribute. Single quotes make text; double quotes make a name");
    }

    private static Expression compare(Name place, @Nullable Object left, Operator operator, @Nullable Object right) {
        if (left instanceof Name name) {
            return new Comparison(name, operator, right);
        }
        if (right instanceof Name name) {
            return new Comparison(name, operator.mirrored(), left);
        }
        if (left == null || right == null) {
            return new Constant(null);
        }
        // 'country' = 'DE' is a slip, where 1 = 1 is a habit.
        if (left instanceof String
                || left instanceof LiteralText
                || !Values.areAlike(Values.typeOf(left), Values.typeOf(right))) {
            named(place, left);
        }
        return new Constant(operator.holds(Values.compare(left, right)));
    }

    private Expression is(Name place, @Nullable Object left) {
        Name name = named(place, left);
        if (tokens.take("NULL")) {
            return new IsNull(name, false);
        }
        boolean truth = tokens.take("TRUE");
        if (!truth && !tokens.take("FALSE")) {
            throw tokens.expected("NULL, TRUE or FALSE");
        }
        return Junction.of(true, List.of(new IsNull(name, true), new Comparison(name, Operator.EQUAL, truth)));
    }

    private Expression in(Name place, @Nullable Object left) {
        if (left != null && !(left instanceof Name)) {
            boolean isBracketed = tokens.take("(");
            Name list = tokens.asName();
            Expression test = new HasTag(named(isBracketed ? place : list, operand()), left, false);
            if (isBracketed) {
                tokens.require(")");
            }
            return test;
        }
        tokens.require("(");
        List<Object> values = new ArrayList<>();
        boolean hasNull = false;
        for (boolean more = !tokens.is(")"); more; more = tokens.take(",")) {
            Object value = operand();
            if (value instanceof Name name) {
                throw name.fault("expected a value. Text goes in single quotes");
            }
            if (value == null) {
                hasNull = true;
            } else {
                values.add(value);
            }
        }
        tokens.require(")");
        return new Among(named(place, left), values, hasNull, false);
    }

    private Expression like(Name name) {
        Name place = tokens.asName();
        String pattern = text("a pattern in single quotes");
        int escape = LikePattern.NO_ESCAPE;
        if (tokens.take("ESCAPE")) {
            if (tokens.text().codePoints().count() != 1) {
                throw tokens.expected("one character in single quotes");
            }
            escape = text("one character in single quotes").codePointAt(0);
        }
        try {
            return new Like(name, LikePattern.parse(pattern, escape), false);
        } catch (IllegalArgumentException e) {
            throw place.fault(String.valueOf(e.getMessage()));
        }
    }

    private String text(String what) {
        if (tokens.kind() != Tokens.Kind.TEXT) {
            throw tokens.expected(what);
        }
        String text = tokens.text();
        tokens.advance();
        return text;
    }

    private @Nullable Object operand() {
        if (tokens.kind() == Tokens.Kind.SIGN
                || tokens.kind() == Tokens.Kind.END
                || KEYWORDS.stream().anyMatch(tokens::is)) {
            throw tokens.expected("a name or a value");
        }
        Object operand = switch (tokens.kind()) {
            case TEXT -> tokens.text();
            case NUMBER -> tokens.asNumber();
            default ->
                tokens.is("NULL")
                        ? null
                        : tokens.is("TRUE") || tokens.is("FALSE") ? (Object) tokens.is("TRUE") : tokens.asName();
        };
        boolean marksText = tokens.is("TEXT");
        tokens.advance();
        return marksText && tokens.kind() == Tokens.Kind.TEXT ? new LiteralText(text("text")) : operand;
    }
}
