package dev.amphib.tools.internal.flags;

import dev.amphib.IndexInfo;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.tools.internal.console.Console;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The index to search, k, and the paper's parameters for those who set them by hand. */
public final class WalkFlags {
    public static final String EF_HELP = "The pool size, in place of a recall. One below k is raised to k.";
    public static final String RECALL_HELP = "The recall to reach, up to 1. Default: 0.95.";
    public static final double DEFAULT_RECALL = 0.95;

    @Parameters(index = "0", paramLabel = "INDEX", description = "An index file, a catalogue, or a folder of shards.")
    public Path path;

    @Option(names = "-k", paramLabel = "K", description = "Results for each query. Default: 10.")
    private int k = 10;

    @Option(
            names = {"-m", "--m", "--euclidean-steps"},
            paramLabel = "M",
            description = "Steps by Euclidean distance before the switch to inner product.")
    private @Nullable Integer steps;

    @Option(
            names = {"-R", "--degree"},
            paramLabel = "R",
            description = "Edges to follow from each node. Default: all that are stored.")
    private @Nullable Integer degree;

    @Option(
            names = "--alpha",
            paramLabel = "A",
            description = "The share of those that are dominator edges, from 0 to 1.")
    private @Nullable Double alpha;

    @Option(names = "--entry-points", paramLabel = "N", description = "Entry points to start from.")
    private @Nullable Integer entryPoints;

    @Option(
            names = "--max-scored",
            paramLabel = "N",
            description = "The most vectors that one query may score. Default: no cap.")
    private @Nullable Long maxScored;

    @Mixin
    public WhereFlag where;

    @Mixin
    public RankFlags rank;

    /** Adds the condition and the ranking. */
    public SearchOptions applyTo(SearchOptions effort, Searchable index) {
        return rank.applyTo(where.applyTo(effort, index), index);
    }

    public int k() {
        return Arguments.positive("-k", k);
    }

    public Searchable open() {
        if (!Files.isDirectory(path)) {
            return openFile();
        }
        if (degree != null || alpha != null) {
            throw new IllegalArgumentException("-R and --alpha apply to an index file, and not to a folder");
        }
        return Folders.read(path);
    }

    private MagIndex openFile() {
        MagIndex whole = MagIndex.open(path);
        if (degree == null && alpha == null) {
            return whole;
        }
        IndexInfo info = whole.info();
        whole.close();
        int stored = info.dominatorEdges() + info.euclideanEdges();
        return MagIndex.open(
                path,
                degree == null ? stored : degree,
                alpha == null ? (double) info.dominatorEdges() / stored : alpha);
    }

    /** The options for at most one of an ef, a recall and an exact search. */
    public SearchOptions options(@Nullable Integer ef, @Nullable Double recall, boolean exact, Console console) {
        if ((ef == null ? 0 : 1) + (recall == null ? 0 : 1) + (exact ? 1 : 0) > 1) {
            throw new IllegalArgumentException("give only one of --ef, --recall and --exact");
        }
        if (ef == null && !exact && (steps != null || degree != null || alpha != null || entryPoints != null)) {
            console.note(
                    "warning: the recall target was calibrated for other values of m, R, alpha and the entry points, and may be missed");
        }
        SearchOptions options = exact
                ? SearchOptions.exact()
                : ef != null ? SearchOptions.ef(ef) : SearchOptions.recall(recall == null ? DEFAULT_RECALL : recall);
        options = maxScored == null ? options : options.maxScored(maxScored);
        options = steps == null ? options : options.euclideanSteps(steps);
        return entryPoints == null ? options : options.entryPoints(entryPoints);
    }
}
