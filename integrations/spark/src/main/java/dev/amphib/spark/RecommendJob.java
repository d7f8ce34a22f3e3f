package dev.amphib.spark;

import dev.amphib.Condition;
import dev.amphib.Metric;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The job for {@code spark-submit}. Its flags are its interface. */
@Command(
        name = "run-local",
        description = "Writes the best k items of every query. Both inputs have the columns id and features.",
        sortOptions = false)
public final class RecommendJob implements Callable<Integer> {
    private enum Format {
        PARQUET,
        JSON
    }

    @Option(names = "--items", paramLabel = "DIR", required = true, description = "The items.")
    private String items;

    @Option(names = "--queries", paramLabel = "DIR", required = true, description = "The queries.")
    private String queries;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "DIR",
            required = true,
            description = "A new or empty folder, for id and recommendations.")
    private String output;

    @Option(names = "-k", paramLabel = "K", description = "Results for each query. Default: 10.")
    private int k = 10;

    @Option(names = "--recall", paramLabel = "R", description = "The recall to reach, up to 1. Default: 0.99.")
    private double recall = 0.99;

    @Option(names = "--shards", paramLabel = "N", description = "Default: one for each 4 GiB.")
    private int shards;

    @Option(
            names = "--format",
            paramLabel = "parquet|json",
            description = "Of the input and the output. Default: parquet.")
    private Format format = Format.PARQUET;

    @Option(names = "--metric", paramLabel = "NAME", description = "dot (the default), cosine or euclidean.")
    private Metric metric = Metric.DOT;

    @Option(
            names = "--exclude-column",
            paramLabel = "NAME",
            description = "The queries' column of item ids to leave out.")
    private String excluded = "";

    @Option(names = "--keep", paramLabel = "NAME", split = ",", description = "Columns of the items, for --where.")
    private List<String> kept = new ArrayList<>();

    @Option(names = "--where", paramLabel = "CONDITION", description = "Only items whose kept columns pass this.")
    private String condition = "";

    @Option(names = "--per", paramLabel = "NAME=N", description = "At most N items with any one value of this column.")
    private Map<String, Integer> caps = new LinkedHashMap<>();

    @Option(
            names = "--boost",
            paramLabel = "NAME=WEIGHT",
            description = "Rank by the score plus a multiple of this column. May be repeated.")
    private Map<String, Double> boosts = new LinkedHashMap<>();

    @Option(
            names = "--save",
            paramLabel = "DIR",
            description = "Also keep the shards here, each with a graph, for serving.")
    private @Nullable String saved;

    @Option(
            names = "--work-dir",
            paramLabel = "DIR",
            description = "Where shards lie meanwhile. Default: Spark's warehouse.")
    private String workDir = "";

    @Option(
            names = "--build-threads",
            paramLabel = "N",
            description = "Threads for each shard. Default: spark.task.cpus.")
    private int buildThreads;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private RecommendJob() {}

    /** Exits with 1 if the job fails, and 2 for bad usage. */
    public static void main(String[] arguments) {
        int status = new CommandLine(new RecommendJob())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOverwrittenOptionsAllowed(true)
                .setExecutionExceptionHandler((e, command, _) -> {
                    command.getErr()
                            .println("amphib: "
                                    + Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause)
                                            .toList()
                                            .getLast()
                                            .getMessage());
                    return 1;
                })
                .execute(arguments);
        // Cluster managers take any call of exit for a failure.
        if (status != 0) {
            System.exit(status);
        }
    }

    @Override
    public Integer call() throws IOException {
        MipsIndexer indexer = new MipsIndexer()
                .setK(k)
                .setRecall(recall)
                .setNumShards(shards)
                .setMetric(metric)
                .setKeepCols(Stream.of(kept, caps.keySet(), boosts.keySet())
                        .flatMap(Collection::stream)
                        .distinct()
                        .toArray(String[]::new))
                .setWorkDir(workDir)
                .setBuildThreads(buildThreads);
        if (!condition.isEmpty()) {
            Condition.parse(condition);
        }
        if (caps.size() > 1 || caps.values().stream().anyMatch(count -> count < 1)) {
            throw new IllegalArgumentException("--per takes one column, and a count of at least 1");
        }
        try (SparkSession spark = SparkSession.builder().appName("Amphib").getOrCreate()) {
            requireUnused(output, spark);
            if (saved != null) {
                requireUnused(saved, spark);
            }
            Dataset<Row> asked = read(queries, spark);
            Columns.typeOf(asked.schema(), "id");
            MipsModel model = saved == null ? indexer.fit(read(items, spark), asked) : indexer.fit(read(items, spark));
            if (saved != null) {
                model.write().overwrite().save(saved);
            }
            caps.forEach(model::setCap);
            boosts.forEach(model::addBoost);
            model.setExcludeCol(excluded)
                    .setCondition(condition)
                    .transform(asked)
                    .select("id", "recommendations")
                    .write()
                    .format(formatName())
                    .mode("append")
                    .save(output);
        }
        return 0;
    }

    private String formatName() {
        return format.name().toLowerCase(Locale.ROOT);
    }

    private Dataset<Row> read(String path, SparkSession spark) {
        return spark.read().format(formatName()).option("mode", "FAILFAST").load(path);
    }

    private static void requireUnused(String folder, SparkSession spark) throws IOException {
        var path = new org.apache.hadoop.fs.Path(folder);
        var files = path.getFileSystem(spark.sessionState().newHadoopConf());
        if (files.exists(path) && files.listStatus(path).length > 0) {
            throw new IOException(folder + " exists and is not empty. Name a new folder");
        }
    }
}
