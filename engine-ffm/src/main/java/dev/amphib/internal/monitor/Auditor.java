package dev.amphib.internal.monitor;

import dev.amphib.AuditedRecall;
import dev.amphib.internal.search.IndexSearcher;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.search.collect.Effort;
import dev.amphib.internal.search.collect.Request;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.collect.TopK;
import dev.amphib.internal.util.PeriodicTask;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Repeats real queries exactly, one at a time on its own thread, and rests after each so as to keep to a share of a core. A
 * search is picked as it starts: picking as it ends would favour the slow ones.
 */
public final class Auditor implements AutoCloseable {
    private static final int WINDOW = 1_000;

    /** The standard errors of a 95% interval. */
    private static final double Z = 1.96;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Task(Snapshot snapshot, float[] query, int k, Request request, int skippedRow, double[] scores) {}

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Finding(long model, float[] query, int interests, double asked, double delivered) {}

    private final double coreShare;
    private final Thread thread = PeriodicTask.threads("amphib-audit-").newThread(this::run);
    private final AtomicBoolean isReady = new AtomicBoolean(true);
    private final AtomicReference<@Nullable Task> next = new AtomicReference<>();
    private final Deque<Finding> findings = new ArrayDeque<>();
    private volatile @Nullable AuditedRecall summary;
    private volatile boolean isClosed;
    private long model;

    private Auditor(double coreShare) {
        this.coreShare = coreShare;
    }

    static Auditor start(double coreShare) {
        Auditor auditor = new Auditor(coreShare);
        auditor.thread.start();
        return auditor;
    }

    /** Whether the caller's next search is to be audited. If so, it must then {@link #submit} or {@link #decline}. */
    boolean claim() {
        return isReady.get() && isReady.compareAndSet(true, false);
    }

    void decline() {
        isReady.set(true);
    }

    /** Only a search for a recall below 1 has a target that it can miss. */
    void submit(Snapshot snapshot, float[] query, Results results) {
        Effort effort = results.request().effort();
        if (effort.hasPool() || effort.recall() == 1 || !snapshot.retain()) {
            decline();
            return;
        }
        TopK top = results.top();
        next.set(new Task(
                snapshot,
                query.clone(),
                results.k(),
                results.request(),
                results.skippedRow(),
                IntStream.range(0, top.size()).mapToDouble(top::score).toArray()));
        LockSupport.unpark(thread);
        if (isClosed) {
            dropNext();
        }
    }

    private void dropNext() {
        Task dropped = next.getAndSet(null);
        if (dropped != null) {
            dropped.snapshot().release();
        }
    }

    private void run() {
        IndexSearcher searcher = new IndexSearcher();
        while (!isClosed) {
            Task task = next.getAndSet(null);
            if (task == null) {
                LockSupport.park(this);
                continue;
            }
            long started = System.nanoTime();
            try {
                check(task, searcher);
            } catch (RuntimeException | OutOfMemoryError e) {
                // Its index was swapped or closed, or the user's predicate failed. The next query takes its place.
            } finally {
                task.snapshot().release();
            }
            double due = (System.nanoTime() - started) / coreShare;
            while (!isClosed && System.nanoTime() - started < due) {
                LockSupport.parkNanos(this, (long) (due - (System.nanoTime() - started)));
            }
            isReady.set(true);
        }
        dropNext();
    }

    /** A result that ties with the last true answer counts as right. */
    private void check(Task task, IndexSearcher searcher) {
        Request asked = task.request();
        Request exact = new Request(
                Effort.ofRecall(1),
                asked.filter(),
                asked.scoreLimit(),
                Long.MAX_VALUE,
                List.of(),
                false,
                false,
                asked.ranking());
        TopK truth = searcher.search(task.snapshot(), task.query(), task.k(), exact, task.skippedRow())
                .top();
        if (truth.size() > 0) {
            long found = Arrays.stream(task.scores())
                    .filter(score -> score >= truth.score(truth.size() - 1))
                    .count();
            add(new Finding(
                    task.snapshot().model(),
                    task.query(),
                    asked.ranking().interests(),
                    asked.effort().recall(),
                    Math.min(1, (double) found / truth.size())));
        }
    }

    /** Wilson's interval, as if each query were wholly right or wholly wrong. No share from 0 to 1 varies more than that. */
    private synchronized void add(Finding finding) {
        // The queries of a model that has been replaced say nothing of the new one.
        if (finding.model() != model) {
            model = finding.model();
            findings.clear();
        }
        if (findings.size() == WINDOW) {
            findings.removeFirst();
        }
        findings.addLast(finding);
        int count = findings.size();
        double delivered = findings.stream().mapToDouble(Finding::delivered).sum() / count;
        double pull = Z * Z / count;
        double middle = (delivered + pull / 2) / (1 + pull);
        double reach = Math.sqrt(pull * delivered * (1 - delivered) + pull * pull / 4) / (1 + pull);
        summary = new AuditedRecall(
                count,
                findings.stream().mapToDouble(Finding::asked).sum() / count,
                delivered,
                Math.clamp(middle - reach, 0, delivered),
                Math.clamp(middle + reach, delivered, 1));
    }

    @Nullable
    AuditedRecall findings() {
        return summary;
    }

    public synchronized List<float[]> queries() {
        return findings.stream()
                .flatMap(finding -> {
                    int dimension = finding.query().length / finding.interests();
                    return IntStream.range(0, finding.interests())
                            .mapToObj(i -> Arrays.copyOfRange(finding.query(), i * dimension, (i + 1) * dimension));
                })
                .toList();
    }

    boolean isClosed() {
        return isClosed;
    }

    /** Ends any exact search under way. */
    @Override
    public void close() {
        isClosed = true;
        thread.interrupt();
    }
}
