package dev.amphib.tools.internal;

import dev.amphib.Hits;
import dev.amphib.Progress;
import dev.amphib.io.ResultWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/** Searches on several threads and writes in input order, holding only a few blocks of results at a time. */
record OrderedSearch(int threads, int k, Consumer<Progress> listener) {
    private static final int RESULTS_PER_BLOCK = 1 << 15;
    private static final int MOST_QUERIES_PER_BLOCK = 256;
    private static final long REPORT_NANOS = 100_000_000;

    interface Block {
        List<Hits> search(int from, int to);
    }

    /** Also shows each query's hits, with its number, to an observer. */
    void run(int queries, ResultWriter writer, ObjIntConsumer<Hits> observer, Block search) {
        int block = Math.clamp(Math.min(RESULTS_PER_BLOCK / k, queries / threads), 1, MOST_QUERIES_PER_BLOCK);
        long started = System.nanoTime();
        long reported = started;
        Deque<CompletableFuture<List<Hits>>> pending = new ArrayDeque<>();
        try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
            for (int submitted = 0, written = 0; written < queries; ) {
                for (; submitted < queries && pending.size() < 2 * threads + 2; submitted += block) {
                    int from = submitted;
                    pending.add(CompletableFuture.supplyAsync(
                            () -> search.search(from, Math.min(queries, from + block)), pool));
                }
                List<Hits> results = await(pending.remove());
                for (Hits hits : results) {
                    writer.write(hits);
                    observer.accept(hits, written++);
                }
                if (written < queries && System.nanoTime() - reported > REPORT_NANOS) {
                    reported = System.nanoTime();
                    listener.accept(new Progress("searching", written, queries, Duration.ofNanos(reported - started)));
                }
            }
        }
        writer.finish();
        listener.accept(new Progress("searching", queries, queries, Duration.ofNanos(System.nanoTime() - started)));
    }

    /** Waits for a result, and throws a failure as its thread did. */
    static <T> T await(CompletableFuture<T> future) {
        try {
            return future.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
