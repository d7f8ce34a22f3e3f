package dev.amphib.bench.internal;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.bench.internal.inputs.Clusters;
import dev.amphib.tools.internal.console.ProgressBar;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The filters of one set. Each kind orders the rows, an attribute holds each row's thousandth of that order, and a filter keeps
 * the first so many.
 */
final class FilterKinds {
    static final int STEPS = 1000;

    private static final int CLASSES = 10;

    /** The queries are those that the kind is put to. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Kind(String name, int[] steps, int[] queries) {
        int[] rowsBelow(int step) {
            return IntStream.range(0, steps.length)
                    .filter(row -> steps[row] < step)
                    .toArray();
        }
    }

    private FilterKinds() {}

    /** A set without classes of its own gets them from k-means. */
    static List<Kind> of(Workload workload) {
        int size = workload.base.size();
        List<int[]> classes = workload.set
                .classes()
                .orElseGet(() -> Stream.of(workload.base, workload.queries)
                        .map(new Clusters(workload.base, CLASSES)::of)
                        .toList());
        double[] chance = new SplittableRandom(1).doubles(size).toArray();
        double[] norms = Clusters.squaredNorms(workload.base);
        int[] all = IntStream.range(0, workload.queries.size()).toArray();
        int[] byClass = Clusters.order(size, row -> classes.getFirst()[row] + chance[row]);
        int lastKept = classes.getFirst()[byClass[size / 2 - 1]];
        return List.of(
                new Kind("random", steps(Clusters.order(size, row -> chance[row])), all),
                new Kind(
                        "position",
                        steps(byClass),
                        Arrays.stream(all)
                                .filter(query -> classes.getLast()[query] > lastKept)
                                .toArray()),
                new Kind("short", steps(Clusters.order(size, row -> norms[row])), all));
    }

    private static int[] steps(int[] order) {
        int[] steps = new int[order.length];
        IntStream.range(0, order.length)
                .forEach(place -> steps[order[place]] = (int) ((long) place * STEPS / order.length));
        return steps;
    }

    /** An index with the kinds as attributes and with integer ids, cached until the engine changes. */
    static Path index(Workload workload, List<Kind> kinds) {
        Path path = workload.set.folder().resolve("filters-" + Workload.engineStamp() + ".mag");
        int size = workload.base.size();
        if (!Files.exists(path)) {
            MagIndex.builder()
                    .onProgress(new ProgressBar(Bench.CONSOLE))
                    .ids(Ids.of(size, row -> Long.toString(idOf(row))))
                    .attributes(Attributes.of(
                            size,
                            kinds.stream().collect(Collectors.toMap(Kind::name, _ -> AttributeType.INTEGER)),
                            row -> kinds.stream().collect(Collectors.toMap(Kind::name, kind -> kind.steps()[row]))))
                    .build(workload.base, path);
        }
        return path;
    }

    static long idOf(int row) {
        return 1_000_000 + 7L * row;
    }
}
