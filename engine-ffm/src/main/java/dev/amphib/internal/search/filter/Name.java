package dev.amphib.internal.search.filter;

import dev.amphib.AmphibException;
import dev.amphib.internal.util.Faults;
import java.util.Objects;

/**
 * An attribute as a condition names it.
 *
 * @param isExact whether its letter case counts
 * @param source the text that was parsed, or empty
 * @param place where the name stands in it
 */
public record Name(String text, boolean isExact, String source, int place) {
    private static final int CONTEXT = 40;

    public static Name exactly(String text) {
        return new Name(Objects.requireNonNull(text), true, "", 0);
    }

    /** A fault that shows the part of the text around a place. */
    static AmphibException fault(String source, int place, String cause) {
        int from = Math.max(0, place - CONTEXT);
        String shown = source.substring(from, Math.min(source.length(), place + CONTEXT))
                .replaceAll("\\p{Cntrl}", " ");
        return Faults.badInput("the condition, at character " + (place + 1) + ": " + cause + "\n  " + shown + "\n  "
                + " ".repeat(place - from) + "^");
    }

    AmphibException fault(String cause) {
        return source.isEmpty() ? Faults.badInput("the condition: " + cause) : fault(source, place, cause);
    }
}
