package dev.amphib.tools.internal.flags;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How dates such as 01/02/2026 are read. */
public final class DatesFlag {
    @Option(
            names = "--dates",
            paramLabel = "day-first|month-first",
            description = "For attributes of times, where their dates do not show which comes first.")
    private @Nullable String order;

    public Optional<Boolean> dayFirst() {
        if (order != null && !order.matches("(?i)(day|month)-first")) {
            throw new IllegalArgumentException("--dates must be day-first or month-first, not " + order);
        }
        return Optional.ofNullable(order).map("day-first"::equalsIgnoreCase);
    }
}
