package dev.amphib.internal.search.filter;

import org.jspecify.annotations.Nullable;

/** How two values are compared. */
public enum Operator {
    EQUAL("="),
    UNEQUAL("<>"),
    LESS("<"),
    AT_LEAST(">="),
    GREATER(">"),
    AT_MOST("<=");

    final String symbol;

    Operator(String symbol) {
        this.symbol = symbol;
    }

    static @Nullable Operator spelled(String symbol) {
        return switch (symbol) {
            case "=", "==" -> EQUAL;
            case "<>", "!=" -> UNEQUAL;
            case "<" -> LESS;
            case ">=" -> AT_LEAST;
            case ">" -> GREATER;
            case "<=" -> AT_MOST;
            default -> null;
        };
    }

    boolean holds(int order) {
        return switch (this) {
            case EQUAL -> order == 0;
            case UNEQUAL -> order != 0;
            case LESS -> order < 0;
            case AT_LEAST -> order >= 0;
            case GREATER -> order > 0;
            case AT_MOST -> order <= 0;
        };
    }

    Operator negated() {
        return switch (this) {
            case EQUAL -> UNEQUAL;
            case UNEQUAL -> EQUAL;
            case LESS -> AT_LEAST;
            case AT_LEAST -> LESS;
            case GREATER -> AT_MOST;
            case AT_MOST -> GREATER;
        };
    }

    /** The operator for the same test with its sides exchanged. */
    Operator mirrored() {
        return switch (this) {
            case EQUAL, UNEQUAL -> this;
            case LESS -> GREATER;
            case GREATER -> LESS;
            case AT_LEAST -> AT_MOST;
            case AT_MOST -> AT_LEAST;
        };
    }
}
