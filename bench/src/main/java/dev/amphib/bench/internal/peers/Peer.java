package dev.amphib.bench.internal.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A running rival. */
public final class Peer implements AutoCloseable {
    /** What a peer found for all the queries. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Answers(int k, int[] rows, long scored) {
        public int[] of(int query) {
            return Arrays.copyOfRange(rows, query * k, (query + 1) * k);
        }
    }

    private final Process process;
    private final BufferedReader replies;
    private final long fileBytes;
    private final double buildSeconds;

    private Peer(List<String> command, Path index, double graphSeconds) throws IOException {
        this.process = new ProcessBuilder(command)
                .redirectError(Path.of(index + ".log").toFile())
                .start();
        this.replies = process.inputReader(UTF_8);
        String size = replies.readLine();
        if (size == null) {
            throw new IOException("it stopped; see " + index + ".log");
        }
        this.fileBytes = Long.parseLong(size);
        this.buildSeconds = graphSeconds + secondsOf(index);
    }

    /** Starts a library, and waits for it to build or load its index. Throws with the reason if it cannot run. */
    public static Peer start(String library, Path base, Path queries, Path index, int threads, @Nullable Mode mode)
            throws IOException {
        List<String> command = new ArrayList<>();
        if (library.equals("hnswlib")) {
            command.add(compileHnswlib(index.resolveSibling("hnswlib_peer")).toString());
        } else {
            command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
            command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
            command.addAll(List.of(
                    "-XX:+UseParallelGC",
                    // Twenty rivals run at once, and each would otherwise fill a gigabyte with garbage.
                    "-XX:MaxNewSize=256m",
                    "-XX:+UseTransparentHugePages",
                    "-cp",
                    System.getProperty("java.class.path"),
                    PeerServer.class.getName(),
                    library));
        }
        command.addAll(List.of(base.toString(), queries.toString(), index.toString(), Integer.toString(threads)));
        if (mode == null) {
            return new Peer(command, index, 0);
        }
        command.add(mode.name());
        return new Peer(command, mode.beside(index), secondsOf(index));
    }

    private static double secondsOf(Path index) throws IOException {
        return Double.parseDouble(Files.readString(Path.of(index + ".seconds")));
    }

    private static Path compileHnswlib(Path binary) throws IOException {
        Path source = Path.of(binary + ".cpp");
        try (InputStream in = Objects.requireNonNull(Peer.class.getResourceAsStream("/hnswlib_peer.cpp"))) {
            Files.copy(in, source, StandardCopyOption.REPLACE_EXISTING);
        }
        Files.deleteIfExists(binary);
        Process compiler = new ProcessBuilder(
                        "sh",
                        "-c",
                        "g++ -std=c++17 -O3 -march=native -pthread \"$0\" -o \"$1\"",
                        source.toString(),
                        binary.toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        if (compiler.onExit().join().exitValue() != 0) {
            throw new IOException("its driver does not compile; install g++ and Debian's libhnswlib-dev");
        }
        return binary;
    }

    private String ask(String command, int k, int ef) {
        try {
            process.getOutputStream().write((command + " " + k + " " + ef + "\n").getBytes(UTF_8));
            process.getOutputStream().flush();
            return Objects.requireNonNull(replies.readLine(), "a peer stopped; see its .log in the cache");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Answers answers(int k, int ef) {
        return answersInTime(k, ef).orElseThrow();
    }

    /** From now on, only the queries and rows of the {@link FilterFile} count. */
    public void loadFilter() {
        ask("filter", 0, 0);
    }

    /** Sets the way, and the microseconds that a query may take on average or 0. Returns false if the peer lacks that way. */
    public boolean serveFilter(Way way, int micros) {
        return ask("way", List.of(Way.values()).indexOf(way), micros).equals("1");
    }

    /** Empty if they took longer than allowed. */
    public Optional<Answers> answersInTime(int k, int ef) {
        return Optional.of(ask("answers", k, ef))
                .filter(line -> !line.equals("late"))
                .map(line -> parse(k, line));
    }

    private static Answers parse(int k, String line) {
        long[] numbers = Pattern.compile(" ")
                .splitAsStream(line)
                .mapToLong(Long::parseLong)
                .toArray();
        return new Answers(
                k,
                Arrays.stream(numbers, 0, numbers.length - 1)
                        .mapToInt(row -> (int) row)
                        .toArray(),
                numbers[numbers.length - 1]);
    }

    public double speed(int k, int ef) {
        return Double.parseDouble(ask("speed", k, ef));
    }

    public double limit(int k, int ef) {
        return Double.parseDouble(ask("limit", k, ef));
    }

    public long fileBytes() {
        return fileBytes;
    }

    public double buildSeconds() {
        return buildSeconds;
    }

    @Override
    public void close() {
        process.destroy();
    }
}
