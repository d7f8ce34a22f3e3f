package dev.amphib.tools.internal.console;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C into an interrupt, and holds the exit briefly so that the work can remove its files. */
public final class Interruption {
    private static final long GRACE_SECONDS = 10;

    private Interruption() {}

    public static void onShutdown(Runnable work) {
        Thread worker = Thread.currentThread();
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!ended.isDone()) {
                worker.interrupt();
                ended.completeOnTimeout(false, GRACE_SECONDS, TimeUnit.SECONDS).join();
            }
        }));
        try {
            work.run();
        } finally {
            ended.complete(true);
        }
    }
}
