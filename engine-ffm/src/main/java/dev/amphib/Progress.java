package dev.amphib;

import java.time.Duration;
import java.util.Optional;

/**
 * How far one stage of a build has come. Each stage is reported when it starts, about ten times a second, and when it
 * ends. Stage names are for people, and may change.
 *
 * @param stage what is being done
 * @param done the units of work finished
 * @param total the units of work in the stage
 * @param elapsed the time since the stage started
 */
public record Progress(String stage, long done, long total, Duration elapsed) {
    /** Units a second so far. */
    public double rate() {
        return elapsed.isZero() ? 0 : done * 1e9 / elapsed.toNanos();
    }

    /** The time left in the stage at the rate so far; empty until there is a rate. */
    public Optional<Duration> remaining() {
        return rate() == 0 ? Optional.empty() : Optional.of(Duration.ofMillis((long) (1e3 * (total - done) / rate())));
    }
}
