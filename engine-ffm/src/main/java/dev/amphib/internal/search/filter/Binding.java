package dev.amphib.internal.search.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AttributeType;
import dev.amphib.internal.search.filter.Expression.Among;
import dev.amphib.internal.search.filter.Expression.Comparison;
import dev.amphib.internal.search.filter.Expression.Constant;
import dev.amphib.internal.search.filter.Expression.HasTag;
import dev.amphib.internal.search.filter.Expression.IsNull;
import dev.amphib.internal.search.filter.Expression.Junction;
import dev.amphib.internal.search.filter.Expression.Like;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.column.StoredColumn;
import dev.amphib.internal.store.table.AttributeColumn;
import dev.amphib.internal.util.TimeText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns a checked condition into a clause of one segment. An attribute that the segment lacks is missing from every row. */
public final class Binding {
    /** A test is tried on up to so many distinct texts at once, and on more only as their rows come up. */
    private static final int MOST_MATCHED = 512;

    private final Columns columns;
    private final int slots;
    private final boolean seesPatches;

    private Binding(Columns columns, boolean seesPatches) {
        this.columns = columns;
        this.slots = Objects.requireNonNull(columns.slots()).slots();
        this.seesPatches = seesPatches;
    }

    /** Takes the columns of a segment that has some. */
    public static Clause of(Expression checked, Columns columns) {
        return new Binding(columns, !columns.patches().isEmpty()).bind(checked);
    }

    private Clause bind(Expression expression) {
        String patched = onlyPatched(expression);
        if (patched != null) {
            return new PatchedClause(
                    new Binding(columns, false).bind(expression), columns.patch(patched), expression, slots);
        }
        return switch (expression) {
            case Constant _ -> constant(expression);
            case Junction junction -> join(junction);
            case IsNull test ->
                on(
                        test.name(),
                        test,
                        stored -> codes(
                                stored, test.negated() ? present(stored) : CodeRanges.of(AttributeColumn.MISSING, 1)));
            case Comparison test when test.other() instanceof Name && seesPatches -> tested(test);
            case Comparison test -> on(test.name(), test, stored -> compare(stored, test));
            case Among test -> on(test.name(), test, stored -> among(stored, test));
            case Like test -> on(test.name(), test, stored -> like(stored, test));
            case HasTag test -> on(test.name(), test, stored -> hasTag(stored, test));
        };
    }

    /** The one attribute that an expression tests, if there is only one and it has a patch. */
    private @Nullable String onlyPatched(Expression expression) {
        List<String> names =
                seesPatches ? expression.names().distinct().limit(2).toList() : List.of();
        return names.size() == 1 && columns.patch(names.getFirst()).size() > 0 ? names.getFirst() : null;
    }

    private Clause constant(Expression expression) {
        return new Clauses.Below(expression.holds(_ -> null) ? slots : 0);
    }

    private Clause on(Name name, Expression test, Function<StoredColumn, Clause> binding) {
        StoredColumn stored = columns.stored(name.text());
        return stored == null || stored.type() == AttributeType.UNKNOWN ? constant(test) : binding.apply(stored);
    }

    private static CodeClause codes(StoredColumn stored, CodeRanges codes) {
        return CodeClause.of(stored.table(), stored.column(), codes);
    }

    private static CodeRanges present(StoredColumn stored) {
        return CodeRanges.of(1, stored.column().end());
    }

    private static CodeRanges equalTo(StoredColumn stored, Object value) {
        return CodeRanges.of(
                stored.column().firstCode(value, false), stored.column().firstCode(value, true));
    }

    private static Clause codesOrOthers(StoredColumn stored, CodeRanges codes, boolean negated) {
        return codes(stored, negated ? present(stored).without(codes) : codes);
    }

    private Clause tested(Expression test) {
        return new Clauses.Tested(slots, slot -> test.holds(name -> columns.value(name, slot)));
    }

    /** Tests each of some codes by its value or, if they are many, each row that has one. */
    private Clause byValue(StoredColumn stored, int from, int to, Expression test) {
        if (to - from > MOST_MATCHED) {
            return new Clauses.AllOf(List.of(codes(stored, CodeRanges.of(from, to)), tested(test)));
        }
        return codes(
                stored,
                CodeRanges.ofCodes(IntStream.range(from, to)
                        .filter(code -> test.holds(_ -> stored.column().value(code)))
                        .toArray()));
    }

    private static boolean isSortedFor(StoredColumn stored, Object value) {
        return !(value instanceof TimeText) || stored.isChronological();
    }

    private Clause compare(StoredColumn stored, Comparison test) {
        Object value = test.other();
        AttributeColumn column = stored.column();
        if (value == null || value instanceof Name) {
            return value == null
                    ? constant(test)
                    : new Clauses.AllOf(List.of(codes(stored, present(stored)), tested(test)));
        }
        return isSortedFor(stored, value)
                ? codes(
                        stored,
                        CodeRanges.passing(
                                test.operator(),
                                1,
                                column.firstCode(value, false),
                                column.firstCode(value, true),
                                column.end()))
                : byValue(stored, 1, column.end(), test);
    }

    private Clause among(StoredColumn stored, Among test) {
        if (test.negated() && test.hasNull()) {
            return constant(test);
        }
        ValueList values = test.values();
        CodeClause matched = values.matched.find(stored);
        if (matched == null) {
            if (!values.stream().allMatch(value -> isSortedFor(stored, value))) {
                return byValue(stored, 1, stored.column().end(), test);
            }
            int[] codes = values.stream()
                    .map(value -> equalTo(stored, value))
                    .filter(found -> found.size() > 0)
                    .flatMapToInt(found -> IntStream.range(found.from(0), found.to(0)))
                    .sorted()
                    .toArray();
            matched = values.matched.add(stored, codes(stored, CodeRanges.ofCodes(codes)), _ -> true);
        }
        return test.negated() ? codesOrOthers(stored, matched.codes(), true) : matched;
    }

    private Clause like(StoredColumn stored, Like test) {
        LikePattern pattern = test.pattern();
        if (!pattern.hasWildcards()) {
            return codesOrOthers(stored, equalTo(stored, pattern.prefix()), test.negated());
        }
        byte[] prefix = pattern.prefix().getBytes(UTF_8);
        // No text has the byte FF, so this follows all that have the prefix.
        byte[] past = Arrays.copyOf(prefix, prefix.length + 1);
        past[prefix.length] = (byte) 0xFF;
        int from = stored.column().firstCode(prefix, false);
        int to = stored.column().firstCode(past, false);
        if (pattern.isPrefixOnly()) {
            return codesOrOthers(stored, CodeRanges.of(from, to), test.negated());
        }
        return test.negated() ? byValue(stored, 1, stored.column().end(), test) : byValue(stored, from, to, test);
    }

    private Clause hasTag(StoredColumn stored, HasTag test) {
        Clause has = codes(stored, equalTo(stored, test.tag()));
        return test.negated()
                ? new Clauses.AllOf(
                        List.of(codes(stored, present(stored)), new Clauses.Tested(slots, slot -> !has.test(slot))))
                : has;
    }

    /** Tests of one column become one, so that a range with two ends is one run of postings. */
    private Clause join(Junction junction) {
        List<Clause> parts = new ArrayList<>();
        Map<AttributeColumn, CodeClause> byColumn = new LinkedHashMap<>();
        Map<String, List<Expression>> byPatch = new LinkedHashMap<>();
        for (Expression part : junction.parts()) {
            String patched = onlyPatched(part);
            if (patched != null) {
                byPatch.computeIfAbsent(patched, _ -> new ArrayList<>()).add(part);
                continue;
            }
            Clause clause = bind(part);
            if (clause instanceof CodeClause coded && coded.column().layout().type() != AttributeType.TAGS) {
                byColumn.merge(
                        coded.column(),
                        coded,
                        (earlier, later) -> CodeClause.of(
                                later.table(),
                                later.column(),
                                earlier.codes().join(later.codes(), junction.needsAll())));
            } else if (!clause.isCounted() || clause.reach() != (junction.needsAll() ? slots : 0)) {
                parts.add(clause);
            }
        }
        parts.addAll(byColumn.values());
        byPatch.values().forEach(tests -> parts.add(bind(Junction.of(junction.needsAll(), tests))));
        if (parts.size() < 2) {
            return parts.isEmpty() ? new Clauses.Below(junction.needsAll() ? slots : 0) : parts.getFirst();
        }
        parts.sort(Comparator.comparingLong(Clause::reach));
        return junction.needsAll() ? new Clauses.AllOf(parts) : Clauses.AnyOf.of(parts, slots);
    }
}
