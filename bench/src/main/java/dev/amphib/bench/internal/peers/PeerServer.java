package dev.amphib.bench.internal.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Serves one library: {@code PeerServer NAME BASE QUERIES INDEX THREADS [MODE]}. Unless {@code INDEX.seconds} exists, it builds
 * the index and writes the time there. It prints the index's size, then answers each line with a line:
 *
 * <pre>
 * answers K EF   K rows for each query (-1 where there is none), then the total of vectors scored
 * speed K EF     queries a second, over whole passes that last at least 0.1 s, after 0.05 s of warm-up
 * limit K EF     Amphib only: the same, for fetching and scoring what those searches scored, and nothing else
 * filter 0 0     loads the {@link FilterFile}
 * way WAY US     1 if it can serve the filter that {@link Way}; answers are then "late" past US microseconds a query
 * </pre>
 */
public final class PeerServer {
    private static final long WARM_UP_NANOS = 50_000_000;
    private static final long TIMED_NANOS = 100_000_000;
    /** Answers are late only once they are behind by this many queries' time, and by a pause of the collector. */
    private static final int GRACE_QUERIES = 10;

    private static final long GRACE_NANOS = 100_000_000;

    public interface Search {
        void run(int query) throws IOException;
    }

    private final Engine engine;
    private final Path queryFile;
    private final int size;
    private FilterFile filter;
    private long nanosPerQuery;

    private PeerServer(Engine engine, Path queryFile, int queries, int size) {
        this.engine = engine;
        this.queryFile = queryFile;
        this.size = size;
        this.filter = new FilterFile(IntStream.range(0, queries).toArray(), new int[0]);
    }

    public static void main(String[] arguments) throws IOException {
        Path graph = Path.of(arguments[3]);
        Mode mode = arguments.length > 5 ? Mode.valueOf(arguments[5]) : null;
        Path path = mode == null ? graph : mode.beside(graph);
        Engine engine = mode != null
                ? mode.on(graph)
                : switch (arguments[0]) {
                    case "Lucene" -> new LuceneEngine();
                    case "JVector" -> new JVectorEngine();
                    default -> new AmphibEngine();
                };
        try (VectorFile base = VectorFile.open(Path.of(arguments[1]));
                VectorFile queries = VectorFile.open(Path.of(arguments[2]))) {
            Path seconds = Path.of(path + ".seconds");
            if (!Files.exists(seconds)) {
                long started = System.nanoTime();
                engine.build(base, path, Integer.parseInt(arguments[4]));
                Files.writeString(seconds, Double.toString((System.nanoTime() - started) / 1e9));
            }
            System.out.println(engine.open(base, path, Evaluation.onHeap(queries)));
            PeerServer server = new PeerServer(engine, Path.of(arguments[2]), queries.size(), base.size());
            BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                String[] words = line.split(" ", -1);
                System.out.println(server.answer(words[0], Integer.parseInt(words[1]), Integer.parseInt(words[2])));
            }
        }
    }

    private String answer(String command, int first, int second) throws IOException {
        int[] queries = filter.queries();
        int[] rows = new int[first];
        return switch (command) {
            case "limit" ->
                Double.toString(speed(((AmphibEngine) engine).replay(first, second)::accept, queries.length));
            case "speed" ->
                Double.toString(speed(query -> engine.search(queries[query], first, second, rows), queries.length));
            case "filter" -> {
                filter = FilterFile.readBeside(queryFile);
                yield "";
            }
            case "way" -> {
                nanosPerQuery = 1000L * second;
                yield engine.restrict(Restriction.of(
                                filter.rows(), size, List.of(Way.values()).get(first)))
                        ? "1"
                        : "0";
            }
            default -> answers(queries, first, second);
        };
    }

    private String answers(int[] queries, int k, int ef) throws IOException {
        StringBuilder answers = new StringBuilder();
        int[] rows = new int[k];
        long scored = 0;
        long started = System.nanoTime();
        for (int done = 0; done < queries.length; done++) {
            if (nanosPerQuery > 0
                    && System.nanoTime() - started > GRACE_NANOS + (done + GRACE_QUERIES) * nanosPerQuery) {
                return "late";
            }
            Arrays.fill(rows, -1);
            scored += engine.search(queries[done], k, ef, rows);
            Arrays.stream(rows).forEach(row -> answers.append(row).append(' '));
        }
        return answers.append(scored).toString();
    }

    public static double speed(Search search, int queries) throws IOException {
        int count = 0;
        for (long start = System.nanoTime(); System.nanoTime() - start < WARM_UP_NANOS; ) {
            search.run(count++ % queries);
        }
        long start = System.nanoTime();
        for (count = 0; count % queries != 0 || System.nanoTime() - start < TIMED_NANOS; count++) {
            search.run(count % queries);
        }
        return count * 1e9 / (System.nanoTime() - start);
    }
}
