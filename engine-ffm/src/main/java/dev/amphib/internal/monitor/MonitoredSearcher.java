package dev.amphib.internal.monitor;

import dev.amphib.internal.monitor.Monitor.Counter;
import dev.amphib.internal.search.IndexSearcher;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.collect.Request;
import dev.amphib.internal.search.collect.Results;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** An {@link IndexSearcher} that tells a {@link Monitor} what it does. It reads the clock only if somebody listens. For one thread at a time. */
public final class MonitoredSearcher {
    private final IndexSearcher searcher = new IndexSearcher();
    private final Monitor monitor;
    private final int stripe;
    private @Nullable SlowSearchEvent event;

    public MonitoredSearcher(Monitor monitor) {
        this.monitor = monitor;
        this.stripe = monitor.nextStripe();
    }

    /** As {@link IndexSearcher#search}. */
    public Results search(Snapshot snapshot, float[] vector, int k, Request request, int skippedRow) {
        Auditor auditor = claimAudit();
        List<LongConsumer> listeners = monitor.listeners();
        long started = listeners.isEmpty() ? 0 : System.nanoTime();
        SlowSearchEvent timing = Span.mayBeRecorded() ? startEvent() : null;
        Results results;
        try {
            results = searcher.search(snapshot, vector, k, request, skippedRow);
        } catch (RuntimeException | Error e) {
            failed(auditor);
            throw e;
        }
        long nanos = listeners.isEmpty() ? 0 : System.nanoTime() - started;
        if (timing != null) {
            timing.finish(snapshot, results);
        }
        count(results);
        if (auditor != null) {
            auditor.submit(snapshot, vector, results);
        }
        for (int i = 0; i < listeners.size(); i++) {
            listeners.get(i).accept(nanos);
        }
        return results;
    }

    /** As {@link IndexSearcher#searchAll}. Its queries run together, and so none has a time of its own. */
    public List<Results> searchAll(Snapshot snapshot, float[][] vectors, int k, IntFunction<Request> requests) {
        Auditor auditor = claimAudit();
        List<Results> all;
        try {
            all = searcher.searchAll(snapshot, vectors, k, requests);
        } catch (RuntimeException | Error e) {
            failed(auditor);
            throw e;
        }
        all.forEach(this::count);
        if (auditor != null) {
            int picked = ThreadLocalRandom.current().nextInt(vectors.length);
            auditor.submit(snapshot, vectors[picked], all.get(picked));
        }
        return all;
    }

    /** As {@link IndexSearcher#expectedWork}. */
    public double expectedWork(Snapshot snapshot, float[] vector, int k, Request request) {
        try {
            return searcher.expectedWork(snapshot, vector, k, request);
        } catch (RuntimeException | Error e) {
            failed(null);
            throw e;
        }
    }

    private @Nullable Auditor claimAudit() {
        Auditor auditor = monitor.auditor();
        return auditor != null && auditor.claim() ? auditor : null;
    }

    private SlowSearchEvent startEvent() {
        if (event == null) {
            event = new SlowSearchEvent();
        }
        event.start();
        return event;
    }

    private void failed(@Nullable Auditor auditor) {
        monitor.add(stripe, Counter.SEARCH_FAILURES, 1);
        if (auditor != null) {
            auditor.decline();
        }
    }

    private void count(Results results) {
        monitor.add(stripe, Counter.of(results.planKind()), 1);
        monitor.add(stripe, Counter.SCORED, results.scored());
        if (results.cutShort()) {
            monitor.add(stripe, Counter.CUT_SHORT, 1);
        }
    }
}
