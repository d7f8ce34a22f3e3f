package dev.amphib.bench.internal.inputs;

import dev.amphib.AmphibException;
import dev.amphib.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.yaml.snakeyaml.Yaml;

/** A stream of updates, as the streaming track of Big-ANN (NeurIPS 2023) writes them, on the rows of a set. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Runbook(String name, Vectors rows, List<Step> steps) {
    private static final int CLUSTERS = 32;

    /** It searches if it has no ids, deletes if it has no rows, and otherwise gives the ids those rows. */
    public record Step(int[] ids, int[] rows) {
        public static final Step SEARCH = new Step(new int[0], new int[0]);
    }

    public static Runbook named(String name, Vectors base) {
        Path folder = Path.of(Objects.requireNonNullElse(System.getenv("AMPHIB_RUNBOOKS"), "../shared/runbooks"));
        return switch (name) {
            case "1m" ->
                new Runbook(
                        name,
                        base,
                        read(
                                folder.resolve("wikipedia-1M_expiration_time_replace_delete_runbook.yaml"),
                                "wikipedia-1M",
                                1));
            case "clustered" -> {
                int[] clusters = new Clusters(base, CLUSTERS).of(base);
                int[] order = Clusters.order(base.size(), row -> clusters[row]);
                yield new Runbook(
                        name,
                        Vectors.of(base.size(), base.dimension(), (row, into) -> base.read(order[row], into)),
                        read(folder.resolve("delete_runbook.yaml"), "msturing-10M-clustered", 10));
            }
            case "longest" -> {
                double[] norms = Clusters.squaredNorms(base);
                int[] all = IntStream.range(0, base.size()).toArray();
                int[] longest = Arrays.copyOf(Clusters.order(base.size(), row -> -norms[row]), base.size() / 5);
                yield new Runbook(
                        name,
                        base,
                        List.of(new Step(all, all), Step.SEARCH, new Step(longest, new int[0]), Step.SEARCH));
            }
            default ->
                throw new IllegalArgumentException(
                        "no runbook is named \"" + name + "\"; there are 1m, clustered and longest");
        };
    }

    static List<Step> read(Path file, String set, int divisor) {
        try (var in = Files.newBufferedReader(file)) {
            Map<?, ?> steps = (Map<?, ?>)
                    Objects.requireNonNull(new Yaml().<Map<?, ?>>load(in).get(set));
            return IntStream.iterate(1, steps::containsKey, number -> number + 1)
                    .mapToObj(number -> stepOf((Map<?, ?>) Objects.requireNonNull(steps.get(number)), divisor))
                    .toList();
        } catch (IOException e) {
            throw new AmphibException(
                    AmphibException.Reason.IO,
                    AmphibException.of(file, e).getMessage()
                            + ". Set AMPHIB_RUNBOOKS to the folder of Big-ANN's runbooks",
                    e);
        }
    }

    private static Step stepOf(Map<?, ?> fields, int divisor) {
        Function<String, int[]> range = prefix -> IntStream.range(
                        (Integer) Objects.requireNonNull(fields.get(prefix + "start")) / divisor,
                        (Integer) Objects.requireNonNull(fields.get(prefix + "end")) / divisor)
                .toArray();
        return switch (String.valueOf(fields.get("operation"))) {
            case "insert" -> new Step(range.apply(""), range.apply(""));
            case "delete" -> new Step(range.apply(""), new int[0]);
            case "replace" -> new Step(range.apply("tags_"), range.apply("ids_"));
            default -> Step.SEARCH;
        };
    }
}
