package dev.amphib;

import dev.amphib.internal.search.filter.ConditionPrinter;
import dev.amphib.internal.search.filter.Expression;

/** {@link Condition} is an interface so that its factories, which start afresh, cannot be called on a condition that exists. */
final class ImmutableCondition implements Condition {
    private final Expression expression;

    ImmutableCondition(Expression expression) {
        this.expression = expression;
    }

    static Expression expressionOf(Condition condition) {
        return ((ImmutableCondition) condition).expression;
    }

    @Override
    public String toString() {
        return ConditionPrinter.of(expression);
    }
}
