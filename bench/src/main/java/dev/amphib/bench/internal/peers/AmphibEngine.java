package dev.amphib.bench.internal.peers;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.Vectors;
import dev.amphib.internal.format.IndexFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Amphib with its default build, through the public API. An ef of 0 scans. */
final class AmphibEngine implements Engine {
    private final Map<Integer, IntConsumer> replays = new HashMap<>();
    private float[][] queries = {};
    private @Nullable Path path;
    private @Nullable Searcher searcher;
    private SearchOptions options = SearchOptions.exact();
    private int optionsEf;

    @Override
    public void build(Vectors base, Path path, int threads) {
        MagIndex.builder().threads(threads).build(base, path);
    }

    @Override
    public long open(Vectors base, Path path, float[][] queries) {
        MagIndex index = MagIndex.open(path);
        this.path = path;
        this.queries = queries;
        this.searcher = index.searcher();
        return index.info().fileBytes();
    }

    @Override
    public long search(int query, int k, int ef, int[] rows) {
        if (ef != optionsEf) {
            options = ef == 0 ? SearchOptions.exact() : SearchOptions.ef(ef);
            optionsEf = ef;
        }
        Hits hits = Objects.requireNonNull(searcher).search(queries[query], k, options);
        for (int rank = 0; rank < hits.size(); rank++) {
            rows[rank] = hits.row(rank);
        }
        return hits.vectorsScored();
    }

    IntConsumer replay(int k, int ef) {
        return replays.computeIfAbsent(
                k << 16 | ef, _ -> new Replay(IndexFile.open(Objects.requireNonNull(path)), queries, k, ef));
    }
}
