package dev.amphib.internal.search.filter;

import dev.amphib.internal.search.filter.Expression.Among;
import dev.amphib.internal.search.filter.Expression.Comparison;
import dev.amphib.internal.search.filter.Expression.Constant;
import dev.amphib.internal.search.filter.Expression.HasTag;
import dev.amphib.internal.search.filter.Expression.IsNull;
import dev.amphib.internal.search.filter.Expression.Junction;
import dev.amphib.internal.search.filter.Expression.Like;
import dev.amphib.internal.util.LiteralText;
import dev.amphib.internal.util.TimeText;
import java.time.Instant;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a condition as SQL. */
public final class ConditionPrinter {
    private ConditionPrinter() {}

    public static String of(Expression expression) {
        return switch (expression) {
            case Constant(Boolean value) -> operand(value);
            case Comparison test -> operand(test.name()) + " " + test.operator().symbol + " " + operand(test.other());
            case Among test ->
                operand(test.name()) + not(test.negated()) + " IN ("
                        + Stream.concat(
                                        test.values().stream().map(ConditionPrinter::operand),
                                        test.hasNull() ? Stream.of("NULL") : Stream.empty())
                                .collect(Collectors.joining(", "))
                        + ")";
            case Like test ->
                operand(test.name()) + not(test.negated()) + " LIKE "
                        + operand(test.pattern().toString())
                        + (test.pattern().toString().contains("\\") ? " ESCAPE '\\'" : "");
            case HasTag test -> operand(test.tag()) + not(test.negated()) + " IN " + operand(test.name());
            case IsNull test -> operand(test.name()) + " IS" + not(test.negated()) + " NULL";
            case Junction junction ->
                junction.parts().stream()
                        .map(part -> part instanceof Junction && junction.needsAll() ? "(" + of(part) + ")" : of(part))
                        .collect(Collectors.joining(junction.needsAll() ? " AND " : " OR "));
        };
    }

    private static String not(boolean negated) {
        return negated ? " NOT" : "";
    }

    static String operand(@Nullable Object operand) {
        return switch (operand) {
            case null -> "NULL";
            case Name name -> name.isExact() ? '"' + name.text().replace("\"", "\"\"") + '"' : name.text();
            case String text -> "'" + text.replace("'", "''") + "'";
            case Instant time -> operand(time.toString());
            case LiteralText literal -> "TEXT " + operand(literal.text());
            case TimeText time -> operand(time.text());
            case Double real when real.isInfinite() -> real > 0 ? "1E999" : "-1E999";
            default -> operand.toString().toUpperCase(Locale.ROOT);
        };
    }
}
