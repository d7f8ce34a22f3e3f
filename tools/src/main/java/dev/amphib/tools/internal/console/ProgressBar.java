package dev.amphib.tools.internal.console;

import dev.amphib.Progress;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Consumer;

/** Shows a stage, its rate and the time left: as a bar on a terminal, and as occasional lines in a log. */
public final class ProgressBar implements Consumer<Progress> {
    static final String CLEAR_LINE = "\r\033[K";

    private static final int WIDTH = 24;
    private static final Duration LOG_INTERVAL = Duration.ofSeconds(5);
    private static final Duration WORTH_LOGGING = Duration.ofMillis(500);

    /** A stage's first moments go to the JIT and to cold caches, and say little of its rate. */
    private static final Duration SETTLED = Duration.ofSeconds(2);

    private static final double SETTLED_SHARE = 0.02;

    /** A stage of few, long steps has no rate worth showing. */
    private static final double LEAST_RATE = 10;

    private final Console console;
    private Duration logged = Duration.ZERO;

    public ProgressBar(Console console) {
        this.console = console;
    }

    @Override
    public void accept(Progress progress) {
        if (progress.done() == progress.total()) {
            logged = Duration.ZERO;
            if (progress.elapsed().compareTo(WORTH_LOGGING) >= 0) {
                console.note(String.format(
                        Locale.ROOT,
                        "%-18s done in %s%s",
                        progress.stage(),
                        brief(progress.elapsed()),
                        rateOf(progress)));
            } else if (console.errIsTerminal()) {
                console.err().print(CLEAR_LINE);
            }
        } else if (console.errIsTerminal()) {
            console.err().print(CLEAR_LINE + line(progress));
        } else if (progress.elapsed().minus(logged).compareTo(LOG_INTERVAL) >= 0) {
            logged = progress.elapsed();
            console.note(line(progress));
        }
    }

    private static String line(Progress progress) {
        double share = (double) progress.done() / progress.total();
        int filled = (int) (share * WIDTH);
        return String.format(
                Locale.ROOT,
                "%-18s [%s%s] %3.0f%%%s",
                progress.stage(),
                "#".repeat(filled),
                " ".repeat(WIDTH - filled),
                100 * share,
                progress.elapsed().compareTo(SETTLED) < 0 || share < SETTLED_SHARE
                        ? ""
                        : rateOf(progress)
                                + progress.remaining()
                                        .map(left -> ", " + brief(left) + " left")
                                        .orElse(""));
    }

    private static String rateOf(Progress progress) {
        return progress.rate() < LEAST_RATE ? "" : String.format(Locale.ROOT, ", %,.0f/s", progress.rate());
    }

    public static String brief(Duration time) {
        return time.toMinutes() < 2
                ? String.format(Locale.ROOT, "%.1f s", time.toMillis() / 1e3)
                : time.toMinutes() + " min " + time.toSecondsPart() + " s";
    }
}
