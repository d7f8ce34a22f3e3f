package dev.amphib;

import dev.amphib.internal.monitor.Monitor;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.search.ScanDrill;
import dev.amphib.internal.search.Snapshot;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.math.Sampling;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Searches an index with its own vectors until the JIT has no more to give. The JIT compiles only the branches that it
 * has seen taken, and starts again at any other, so the searches vary.
 */
final class WarmUp {
    private static final int QUERIES = 24;
    private static final int MOST_VALUES = 1 << 16;

    /** A round must stay short even where the plan is to scan. */
    private static final long MOST_SCORED = 10_000;

    /** The JIT's last tier takes up a method at about 5,000 calls, and later when it is busy. */
    private static final long LEAST_SEARCHES = 20_000;

    /** A round counts as faster if it takes this share of the best before it. */
    private static final double GAIN = 0.9;

    private static final long QUIET_NANOS = 300_000_000;
    private static final long MOST_NANOS = 15_000_000_000L;

    /** Compiled code belongs to the JVM, so later indexes need fewer searches. */
    private static final AtomicLong SEARCHES = new AtomicLong();

    /** A new searcher's buffers grow, by branches that the JIT must see while it watches, and again once it has compiled. */
    private static final Set<Integer> ROUNDS_WITH_NEW_SEARCHER = Set.of(8, 48);

    private record Setting(int k, SearchOptions options, SearchOptions capped) {
        Setting(int k, SearchOptions options) {
            this(k, options, options.maxScored(MOST_SCORED));
        }
    }

    private interface Search {
        Hits run(float[] query, int k, SearchOptions options);
    }

    private final Search shared;
    private final Supplier<Search> searchers;
    private final List<float[]> queries;
    private final List<Setting> settings;
    private final @Nullable ScanDrill drill;

    private WarmUp(Snapshot snapshot, List<float[]> queries, Search shared, Supplier<Search> searchers) {
        this.drill = snapshot.readers().getFirst().store() instanceof IndexFile file ? new ScanDrill(file) : null;
        this.shared = shared;
        this.searchers = searchers;
        this.queries = queries;
        SearchOptions usual = SearchOptions.defaults();
        this.settings = Stream.of(
                        new Setting(10, usual),
                        new Setting(1, SearchOptions.recall(0.9)),
                        new Setting(10, SearchOptions.recall(0.99)),
                        new Setting(10, SearchOptions.ef(32)),
                        new Setting(100, usual),
                        new Setting(10, usual.excluding(Ids.of(snapshot.id(0)))))
                .toList();
    }

    /** Reads a snapshot's files into memory, and rehearses with some rows of its largest segment, deleted or not. */
    static void warmUp(Snapshot snapshot, @Nullable Function<Monitor, Searcher> newSearcher) {
        // These searches are not the user's, so they count elsewhere.
        Monitor unseen = new Monitor();
        SharedSearcher sharing = new SharedSearcher(unseen);
        Search shared = (query, k, options) -> sharing.search(snapshot, query, k, options, NodeTable.NO_ROW);
        Supplier<Search> searchers = () -> newSearcher == null ? shared : newSearcher.apply(unseen)::search;
        for (LeafReader reader : snapshot.readers()) {
            if (reader.store() instanceof IndexFile file) {
                file.warmUp();
            }
        }
        int rows = snapshot.readers().getFirst().rows();
        if (rows > 0) {
            List<float[]> queries = Arrays.stream(
                            Sampling.even(rows, Math.clamp(MOST_VALUES / snapshot.dimension(), 1, QUERIES)))
                    .mapToObj(row -> snapshot.vector(row, new float[snapshot.dimension()]))
                    .toList();
            new WarmUp(snapshot, queries, shared, searchers).run();
        }
    }

    /** Ends once the last third of the time has brought no gain. */
    private void run() {
        long started = System.nanoTime();
        long gained = started;
        long best = Long.MAX_VALUE;
        Search searcher = searchers.get();
        int rounds = 0;
        for (long now = started; now - started < MOST_NANOS; ) {
            if (ROUNDS_WITH_NEW_SEARCHER.contains(rounds++)) {
                searcher = searchers.get();
                best = Long.MAX_VALUE;
            }
            long before = now;
            round(searcher);
            now = System.nanoTime();
            if (now - before < GAIN * (double) best) {
                best = now - before;
                gained = now;
            }
            boolean isQuiet = now - gained > Math.max(QUIET_NANOS, (gained - started) / 2);
            if (SEARCHES.addAndGet(2L * queries.size() * settings.size()) > LEAST_SEARCHES && isQuiet) {
                return;
            }
        }
    }

    private void round(Search searcher) {
        for (int i = 0; drill != null && i < QUERIES; i++) {
            drill.run();
        }
        for (Setting setting : settings) {
            for (float[] query : queries) {
                if (!shared.run(query, setting.k(), setting.capped()).cutShort()) {
                    searcher.run(query, setting.k(), setting.options());
                }
            }
        }
    }
}
