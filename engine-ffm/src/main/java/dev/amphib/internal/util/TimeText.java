package dev.amphib.internal.util;

import java.time.Instant;

/**
 * A time that a condition compares with an attribute of text. Texts that spell times compare as times, and any others as text.
 *
 * @param dayFirst how the attribute's texts are read
 */
public record TimeText(String text, Instant time, boolean dayFirst) {
    /** How a stored text compares with this. */
    int orderOf(String stored) {
        Instant read = Dates.read(stored, dayFirst);
        return read == null ? Values.compare(stored, text) : read.compareTo(time);
    }
}
