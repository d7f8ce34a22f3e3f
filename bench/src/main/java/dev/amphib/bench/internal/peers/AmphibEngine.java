package dev.amphib.bench.internal.peers;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.Vectors;
import dev.amphib.internal.store.IndexFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Amphib with its default build, through the public API. An ef of 0 scans. */
final class AmphibEngine implements Engine {
    private static final double MISS_AT_K = 0.3;
    private static final double LEAST_MISS = 0.001;

    private final Map<Integer, IntConsumer> replays = new HashMap<>();
    private float[][] queries = {};
    private @Nullable Path path;
    private @Nullable Searcher searcher;
    private SearchOptions options = SearchOptions.exact();
    private int optionsEf;
    private int optionsK;
    private boolean isByTarget;

    /** Searches a built index by recall target, which rises with ef over k. */
    static AmphibEngine byTarget(Path index) {
        AmphibEngine engine = new AmphibEngine();
        engine.path = index;
        engine.isByTarget = true;
        return engine;
    }

    @Override
    public void build(Vectors base, Path path, int threads) {
        if (!isByTarget) {
            MagIndex.builder().threads(threads).build(base, path);
        }
    }

    @Override
    public long open(Vectors base, Path path, float[][] queries) {
        this.path = Objects.requireNonNullElse(this.path, path);
        MagIndex index = MagIndex.open(this.path);
        this.queries = queries;
        this.searcher = index.searcher();
        return index.info().fileBytes();
    }

    @Override
    public long search(int query, int k, int ef, int[] rows) {
        if (ef != optionsEf || k != optionsK) {
            options = optionsFor(k, ef);
            optionsK = k;
            optionsEf = ef;
        }
        Hits hits = Objects.requireNonNull(searcher).search(queries[query], k, options);
        for (int rank = 0; rank < hits.size(); rank++) {
            rows[rank] = hits.row(rank);
        }
        return hits.vectorsScored();
    }

    private SearchOptions optionsFor(int k, int ef) {
        if (ef == 0) {
            return SearchOptions.exact();
        }
        return isByTarget
                ? SearchOptions.recall(1 - Math.max(LEAST_MISS, MISS_AT_K * k * k / ef / ef))
                : SearchOptions.ef(ef);
    }

    IntConsumer replay(int k, int ef) {
        return replays.computeIfAbsent(
                k << 16 | ef, _ -> new Replay(IndexFile.open(Objects.requireNonNull(path)), queries, k, ef));
    }
}
