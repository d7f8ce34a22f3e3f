package dev.amphib.bench.internal;

import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.bench.internal.inputs.AwkwardSets;
import dev.amphib.bench.internal.inputs.QueryKinds;
import dev.amphib.tools.internal.measure.Evaluation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "kinds",
        description = "Prints the recall that each kind of query gets from an index built with no sample.")
final class KindsCommand implements Runnable {
    private static final List<Integer> DEPTHS = List.of(1, 10, 100);
    private static final List<Target> TARGETS = List.of(new Target(0.95, 0.94), new Target(0.99, 0.985));

    /** At k = 10, the queries that get nothing right may cause this part of the shortfall that a target allows. */
    private static final double LOST_SHARE = 0.2;

    @Parameters(
            paramLabel = "SET",
            description = "Named sets, or topics, holes and bits. Default: gowalla words glosses and those three.")
    private List<String> names = new ArrayList<>(List.of("gowalla", "words", "glosses", "topics", "holes", "bits"));

    /** @param least what a thousand queries must get, given their noise */
    private record Target(double asked, double least) {}

    @Override
    public void run() {
        Page page = new Page("Recall by kind of query");
        page.paragraph(
                "A star marks a recall under 0.94 or 0.985, or more than 1% or 0.2% of the queries lost: with nothing right at k = 10.");
        List<String> header = new ArrayList<>(List.of("kind"));
        for (Target target : TARGETS) {
            DEPTHS.forEach(k -> header.add(target.asked() + ", k " + k));
            header.add("lost");
        }
        for (String name : names) {
            try (Workload workload = new Workload(AwkwardSets.named(name));
                    MagIndex index = MagIndex.open(workload.index())) {
                Map<String, Vectors> kinds = QueryKinds.of(workload.base, workload.queries);
                page.heading(name);
                page.table(
                        header,
                        List.copyOf(kinds.entrySet()).parallelStream()
                                .map(kind -> row(index, kind.getKey(), kind.getValue()))
                                .toList());
            }
        }
    }

    private static List<String> row(MagIndex index, String kind, Vectors queries) {
        Evaluation evaluation = new Evaluation(index, queries, Evaluation.scan(index, queries, DEPTHS.getLast()));
        return Stream.concat(
                        Stream.of(kind), TARGETS.stream().flatMap(target -> cells(evaluation, target, queries.size())))
                .toList();
    }

    private static Stream<String> cells(Evaluation evaluation, Target target, int queries) {
        List<Evaluation.Quality> byDepth = DEPTHS.stream()
                .map(k -> evaluation.quality(k, SearchOptions.recall(target.asked())))
                .toList();
        int lost = byDepth.get(DEPTHS.indexOf(10)).nothingRight();
        return Stream.concat(
                byDepth.stream()
                        .map(quality ->
                                Page.figure(quality.recall(), 3) + (quality.recall() < target.least() ? "*" : "")),
                Stream.of(lost + (lost > Math.round(LOST_SHARE * (1 - target.asked()) * queries) ? "*" : "")));
    }
}
