package dev.amphib.tools.internal.flags;

import picocli.CommandLine.Option;

/** The number of threads of a command that uses all cores by default. */
public final class ThreadFlag {
    static final int MAX = 1024;

    @Option(names = "--threads", paramLabel = "N", description = "Threads to use. Default: one for each core.")
    private int threads = Math.min(MAX, Runtime.getRuntime().availableProcessors());

    public int count() {
        return checked(threads);
    }

    public static int checked(int threads) {
        if (threads < 1 || threads > MAX) {
            throw new IllegalArgumentException("--threads must be from 1 to " + MAX + ", not " + threads);
        }
        return threads;
    }
}
