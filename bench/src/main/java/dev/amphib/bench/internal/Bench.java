package dev.amphib.bench.internal;

import dev.amphib.bench.internal.peers.PeerServer;
import dev.amphib.datasets.DataSet;
import dev.amphib.datasets.Fbin;
import dev.amphib.datasets.Synthetic;
import dev.amphib.tools.internal.Amphib;
import dev.amphib.tools.internal.console.Console;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The entry point of the benchmarks. */
@Command(
        name = "bench/run",
        description = "Amphib's benchmarks. Run them with nothing else on the machine.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        subcommands = {
            CompareCommand.class,
            PaperCommand.class,
            KindsCommand.class,
            TuningCommand.class,
            FiltersCommand.class,
            RankingCommand.class,
            UpdatesCommand.class,
            StreamCommand.class,
            ChurnCommand.class,
            TailCommand.class,
            ScaleCommand.class,
            SoakCommand.class
        })
public final class Bench {
    static final Console CONSOLE = new Console(System.in, System.out, System.err, Console.errorIsTerminal());

    public static void main(String[] arguments) throws IOException {
        if (arguments.length > 0 && arguments[0].equals("jmh")) {
            org.openjdk.jmh.Main.main(Stream.concat(
                            Stream.of("-prof", "gc"), Arrays.stream(arguments).skip(1))
                    .toArray(String[]::new));
            return;
        }
        CommandLine command = new CommandLine(new Bench());
        command.getCommandSpec()
                .usageMessage()
                .footer("  jmh       Runs the JMH benchmarks with the allocation profiler; takes JMH's flags.");
        System.exit(Amphib.execute(command, CONSOLE, arguments));
    }

    @Command(description = "Prepares a named set, and prints the folder of its files.")
    void data(@Parameters(paramLabel = "SET") String name) {
        CONSOLE.print("%s", DataSet.named(name).folder());
    }

    @Command(description = "Writes a seeded recommender-like set of any size, as .fbin.")
    void generate(
            @Parameters(paramLabel = "ROWS") int rows,
            @Parameters(paramLabel = "DIMENSION") int dimension,
            @Parameters(paramLabel = "FILE") Path file,
            @Option(names = "--seed", defaultValue = "1") long seed,
            @Option(names = "--users", description = "Write queries for the items of the same seed.") boolean users) {
        if (rows < 1 || dimension < 1) {
            throw new IllegalArgumentException("ROWS and DIMENSION must be at least 1");
        }
        Fbin.write(users ? Synthetic.users(rows, dimension, seed) : Synthetic.items(rows, dimension, seed), file);
    }

    static double median(double... values) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** Takes turns among measurements, so that the machine's moods fall on all alike. Gives each one's rounds. */
    static double[][] interleave(int rounds, List<DoubleSupplier> measurements) {
        double[][] results = new double[measurements.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int i = 0; i < results.length; i++) {
                results[i][round] = measurements.get(i).getAsDouble();
            }
        }
        return results;
    }

    static double medianRatio(double[] numerators, double[] denominators) {
        return median(IntStream.range(0, numerators.length)
                .mapToDouble(round -> numerators[round] / denominators[round])
                .toArray());
    }

    /** The smallest pool size, to within 2%, that passes a test; 0 if none up to the limit does. */
    static int smallestEf(int k, int limit, IntPredicate reaches) {
        int low = k - 1;
        int high = k;
        while (!reaches.test(high)) {
            if (high >= limit) {
                return 0;
            }
            low = high;
            high = Math.min(limit, 2 * high);
        }
        while (high - low > 1 + high / 50) {
            int middle = (low + high) / 2;
            if (reaches.test(middle)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }

    /** Queries a second, timed as the peers are. */
    static double speed(int queries, IntConsumer search) {
        try {
            return PeerServer.speed(search::accept, queries);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }
}
