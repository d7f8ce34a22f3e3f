package dev.amphib.internal.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AttributeType;
import dev.amphib.internal.filter.Expression.Among;
import dev.amphib.internal.filter.Expression.Comparison;
import dev.amphib.internal.filter.Expression.Constant;
import dev.amphib.internal.filter.Expression.HasTag;
import dev.amphib.internal.filter.Expression.IsNull;
import dev.amphib.internal.filter.Expression.Junction;
import dev.amphib.internal.filter.Expression.Like;
import dev.amphib.internal.table.AttributeColumn;
import dev.amphib.internal.table.AttributeTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Turns a checked condition into a clause of one table. An attribute that the table lacks is missing from every row. */
public final class Binding {
    /** A pattern is tried on up to so many distinct texts at once, and on more only as their rows come up. */
    private static final int MOST_MATCHED = 512;

    private final AttributeTable table;

    private Binding(AttributeTable table) {
        this.table = table;
    }

    public static Clause of(Expression checked, AttributeTable table) {
        return new Binding(table).bind(checked);
    }

    private Clause bind(Expression expression) {
        return switch (expression) {
            case Constant _ -> constant(expression);
            case Junction junction -> join(junction);
            case IsNull test ->
                on(
                        test.name(),
                        test,
                        column -> codes(
                                column, test.negated() ? present(column) : CodeRanges.of(AttributeColumn.MISSING, 1)));
            case Comparison test -> on(test.name(), test, column -> compare(column, test));
            case Among test -> on(test.name(), test, column -> among(column, test));
            case Like test -> on(test.name(), test, column -> like(column, test));
            case HasTag test -> on(test.name(), test, column -> hasTag(column, test));
        };
    }

    private Clause constant(Expression expression) {
        return new Clauses.Below(expression.holds(_ -> null) ? table.slots() : 0);
    }

    private Clause on(Name name, Expression test, Function<AttributeColumn, Clause> binding) {
        AttributeColumn column = table.column(name.text());
        return column == null ? constant(test) : binding.apply(column);
    }

    private Clause codes(AttributeColumn column, CodeRanges codes) {
        return CodeClause.of(table, column, codes);
    }

    private static CodeRanges present(AttributeColumn column) {
        return CodeRanges.of(1, column.end());
    }

    private static CodeRanges equalTo(AttributeColumn column, Object value) {
        return CodeRanges.of(column.firstCode(value, false), column.firstCode(value, true));
    }

    private Clause codesOrOthers(AttributeColumn column, CodeRanges codes, boolean negated) {
        return codes(column, negated ? present(column).without(codes) : codes);
    }

    /** Tests each row that has one of some codes by its values. */
    private Clause byValue(AttributeColumn column, CodeRanges within, Expression test) {
        return new Clauses.AllOf(List.of(
                codes(column, within),
                new Clauses.Tested(table.slots(), slot -> test.holds(name -> table.value(name, slot)))));
    }

    private Clause compare(AttributeColumn column, Comparison test) {
        Object value = test.other();
        if (value == null || value instanceof Name) {
            return value == null ? constant(test) : byValue(column, present(column), test);
        }
        return switch (test.operator()) {
            case EQUAL, UNEQUAL -> codesOrOthers(column, equalTo(column, value), test.operator() == Operator.UNEQUAL);
            case LESS, AT_MOST ->
                codes(column, CodeRanges.of(1, column.firstCode(value, test.operator() == Operator.AT_MOST)));
            case GREATER, AT_LEAST ->
                codes(
                        column,
                        CodeRanges.of(column.firstCode(value, test.operator() == Operator.GREATER), column.end()));
        };
    }

    private Clause among(AttributeColumn column, Among test) {
        if (test.negated() && test.hasNull()) {
            return constant(test);
        }
        int[] codes = test.values().stream()
                .map(value -> equalTo(column, value))
                .filter(found -> found.size() > 0)
                .mapToInt(found -> found.from(0))
                .sorted()
                .toArray();
        return codesOrOthers(column, CodeRanges.ofCodes(codes), test.negated());
    }

    private Clause like(AttributeColumn column, Like test) {
        LikePattern pattern = test.pattern();
        if (!pattern.hasWildcards()) {
            return codesOrOthers(column, equalTo(column, pattern.prefix()), test.negated());
        }
        byte[] prefix = pattern.prefix().getBytes(UTF_8);
        // No text has the byte FF, so this follows all that have the prefix.
        byte[] past = Arrays.copyOf(prefix, prefix.length + 1);
        past[prefix.length] = (byte) 0xFF;
        int from = column.firstCode(prefix, false);
        int to = column.firstCode(past, false);
        if (pattern.isPrefixOnly()) {
            return codesOrOthers(column, CodeRanges.of(from, to), test.negated());
        }
        if (to - from > MOST_MATCHED) {
            return byValue(column, test.negated() ? present(column) : CodeRanges.of(from, to), test);
        }
        int[] matching = IntStream.range(from, to)
                .filter(code -> pattern.matches((String) column.value(code)))
                .toArray();
        return codesOrOthers(column, CodeRanges.ofCodes(matching), test.negated());
    }

    private Clause hasTag(AttributeColumn column, HasTag test) {
        Clause has = codes(column, equalTo(column, test.tag()));
        return test.negated()
                ? new Clauses.AllOf(List.of(
                        codes(column, present(column)), new Clauses.Tested(table.slots(), slot -> !has.test(slot))))
                : has;
    }

    /** Tests of one column become one, so that a range with two ends is one run of postings. */
    private Clause join(Junction junction) {
        List<Clause> parts = new ArrayList<>();
        Map<AttributeColumn, CodeRanges> byColumn = new LinkedHashMap<>();
        for (Expression part : junction.parts()) {
            Clause clause = bind(part);
            if (clause instanceof CodeClause coded && coded.column().layout().type() != AttributeType.TAGS) {
                byColumn.merge(
                        coded.column(), coded.codes(), (earlier, later) -> earlier.join(later, junction.needsAll()));
            } else if (!clause.isCounted() || clause.reach() != (junction.needsAll() ? table.slots() : 0)) {
                parts.add(clause);
            }
        }
        byColumn.forEach((column, codes) -> parts.add(codes(column, codes)));
        if (parts.size() < 2) {
            return parts.isEmpty() ? new Clauses.Below(junction.needsAll() ? table.slots() : 0) : parts.getFirst();
        }
        parts.sort(Comparator.comparingLong(Clause::reach));
        return junction.needsAll() ? new Clauses.AllOf(parts) : Clauses.AnyOf.of(parts, table.slots());
    }
}
