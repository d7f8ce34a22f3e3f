package dev.amphib.bench.internal.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.Evaluation;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Serves one library: {@code PeerServer NAME BASE QUERIES INDEX THREADS [MODE]}. Unless {@code INDEX.seconds} exists, it builds
 * the index and writes the time there. It prints the index's size, then answers each line with a line:
 *
 * <pre>
 * answers K EF   K rows for each query (-1 where there is none), then the total of vectors scored
 * speed K EF     queries a second, over whole passes that last at least 0.1 s, after 0.05 s of warm-up
 * limit K EF     Amphib only: the same, for fetching and scoring what those searches scored, and nothing else
 * </pre>
 */
public final class PeerServer {
    private static final long WARM_UP_NANOS = 50_000_000;
    private static final long TIMED_NANOS = 100_000_000;

    private interface Search {
        void run(int query) throws IOException;
    }

    private PeerServer() {}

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
            BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                String[] words = line.split(" ", -1);
                System.out.println(answer(
                        engine, words[0], Integer.parseInt(words[1]), Integer.parseInt(words[2]), queries.size()));
            }
        }
    }

    private static String answer(Engine engine, String command, int k, int ef, int queries) throws IOException {
        int[] rows = new int[k];
        if (command.equals("limit")) {
            return Double.toString(speed(((AmphibEngine) engine).replay(k, ef)::accept, queries));
        }
        if (command.equals("speed")) {
            return Double.toString(speed(query -> engine.search(query, k, ef, rows), queries));
        }
        StringBuilder answers = new StringBuilder();
        long scored = 0;
        for (int query = 0; query < queries; query++) {
            Arrays.fill(rows, -1);
            scored += engine.search(query, k, ef, rows);
            Arrays.stream(rows).forEach(row -> answers.append(row).append(' '));
        }
        return answers.append(scored).toString();
    }

    private static double speed(Search search, int queries) throws IOException {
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
