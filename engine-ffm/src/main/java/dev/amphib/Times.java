package dev.amphib;

import dev.amphib.internal.util.Dates;
import java.time.Instant;
import java.util.Optional;

/** Reads dates and times as people and programs write them. */
public final class Times {
    private Times() {}

    /**
     * Reads a date such as {@code 2026-01-20}, {@code 20 Jan 2026}, {@code January 20, 2026}, {@code 20.01.2026} or {@code 20/01/2026}.
     * A time of day and a zone may follow. Without them it means midnight, and UTC.
     *
     * @param dayFirst whether a date with slashes or dashes, and its year last, starts with the day and not the month
     * @return nothing if the text is no time when read so
     */
    public static Optional<Instant> parse(String text, boolean dayFirst) {
        return Optional.ofNullable(Dates.parse(text, dayFirst));
    }
}
