package dev.amphib.bench.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Ties this process's threads to cores, by Linux's {@code taskset}. */
final class Affinity {
    private Affinity() {}

    /** Gives the calling thread the second core, and all others the first. A new thread gets that of its maker. */
    static void isolateCaller() throws IOException, InterruptedException {
        String thread = Files.readSymbolicLink(Path.of("/proc/thread-self"))
                .getFileName()
                .toString();
        run("-apc", "0", Long.toString(ProcessHandle.current().pid()));
        run("-pc", "1", thread);
    }

    /** Gives all threads both cores. */
    static void share() throws IOException, InterruptedException {
        run("-apc", "0,1", Long.toString(ProcessHandle.current().pid()));
    }

    private static void run(String flags, String cores, String task) throws IOException, InterruptedException {
        Process taskset = new ProcessBuilder("taskset", flags, cores, task)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        if (taskset.waitFor() != 0) {
            throw new IOException("taskset could not move task " + task + " to cores " + cores);
        }
    }
}
