package dev.amphib.tools.internal;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Catalogue;
import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.Vectors;
import dev.amphib.io.ResultWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a command searches: an index file, a catalogue, or a folder of shards. */
public sealed interface Searched extends AutoCloseable {
    /** Answers queries for one thread. Its hits may last only until its next search. */
    interface Search {
        Hits run(float[] query, int k, SearchOptions options);
    }

    /** Opens a folder for reading. */
    static Catalogue readFolder(Path folder) {
        List<Path> shards = shardsIn(folder);
        return shards.isEmpty() ? Catalogue.read(folder) : Catalogue.readIndexes(shards);
    }

    /** The files that the Spark module writes, if it is such a folder. All of them must be there. */
    static List<Path> shardsIn(Path folder) {
        Pattern name = Pattern.compile("shard-(\\d{5})-of-(\\d{5})\\.mag");
        try (Stream<Path> files = Files.list(folder)) {
            List<Path> shards = files.filter(file ->
                            name.matcher(String.valueOf(file.getFileName())).matches())
                    .sorted()
                    .toList();
            for (Path shard : shards) {
                if (!shard.toString().endsWith(String.format(Locale.ROOT, "-of-%05d.mag", shards.size()))) {
                    throw new AmphibException(
                            AmphibException.Reason.BAD_INPUT,
                            folder + ": has " + shards.size() + " shards, one of which is " + shard.getFileName()
                                    + "; some are missing, or are of another build");
                }
            }
            return shards;
        } catch (IOException e) {
            throw AmphibException.of(folder, e);
        }
    }

    long size();

    /** 0 for a catalogue that has had no vector. */
    int dimension();

    Metric metric();

    Map<String, AttributeType> attributes();

    boolean hasIntegerIds();

    boolean has(String id);

    Search searcher();

    /** On the calling thread. */
    List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> options);

    Hits searchLike(String id, int k, SearchOptions options);

    ResultWriter writer(Path file, int queries, int k, List<String> shown);

    void warmUp();

    String describe();

    @Override
    void close();

    record Index(MagIndex index, Queue<Searcher> idle) implements Searched {
        public Index(MagIndex index) {
            this(index, new ConcurrentLinkedQueue<>());
        }

        @Override
        public long size() {
            return index.size();
        }

        @Override
        public int dimension() {
            return index.dimension();
        }

        @Override
        public Metric metric() {
            return index.metric();
        }

        @Override
        public Map<String, AttributeType> attributes() {
            return index.info().attributes();
        }

        @Override
        public boolean hasIntegerIds() {
            return index.info().hasIntegerIds();
        }

        @Override
        public boolean has(String id) {
            return index.rowOf(id) >= 0;
        }

        @Override
        public Search searcher() {
            return index.searcher()::search;
        }

        @Override
        public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> options) {
            Searcher searcher = Objects.requireNonNullElseGet(idle.poll(), index::searcher);
            List<Hits> results = searcher.searchAll(queries, k, options);
            idle.add(searcher);
            return results;
        }

        @Override
        public Hits searchLike(String id, int k, SearchOptions options) {
            return index.searchLike(id, k, options);
        }

        @Override
        public ResultWriter writer(Path file, int queries, int k, List<String> shown) {
            return ResultWriter.to(file, index, queries, k, shown);
        }

        @Override
        public void warmUp() {
            index.warmUp();
        }

        @Override
        public String describe() {
            return index.info().toString();
        }

        @Override
        public void close() {
            index.close();
        }
    }

    record Items(Catalogue catalogue) implements Searched {
        @Override
        public long size() {
            return catalogue.size();
        }

        @Override
        public int dimension() {
            return catalogue.dimension();
        }

        @Override
        public Metric metric() {
            return catalogue.metric();
        }

        @Override
        public Map<String, AttributeType> attributes() {
            return catalogue.attributes();
        }

        /** A catalogue's ids are text, each as it was spelled. */
        @Override
        public boolean hasIntegerIds() {
            return false;
        }

        @Override
        public boolean has(String id) {
            return catalogue.get(id).isPresent();
        }

        @Override
        public Search searcher() {
            return catalogue::search;
        }

        @Override
        public List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> options) {
            return catalogue.searchAll(queries, k, options, 1);
        }

        @Override
        public Hits searchLike(String id, int k, SearchOptions options) {
            return catalogue.searchLike(id, k, options);
        }

        @Override
        public ResultWriter writer(Path file, int queries, int k, List<String> shown) {
            return ResultWriter.to(file, catalogue, queries, k, shown);
        }

        @Override
        public void warmUp() {
            catalogue.warmUp();
        }

        @Override
        public String describe() {
            return catalogue.info().toString();
        }

        @Override
        public void close() {
            catalogue.close();
        }
    }
}
