package dev.amphib.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.Catalogue;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.recommendation.ALS;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a cluster of two workers, each with an executor JVM of its own. Spark's exact answers are the oracle. */
class ClusterTest {
    @TempDir
    static Path folder;

    private static SparkSession spark;
    private static ALSModel als;
    private static Map<Object, List<Object>> exact;

    @BeforeAll
    static void start() throws IOException {
        Path home = Path.of(System.getenv("SPARK_HOME"));
        Files.write(home.resolve("RELEASE"), new byte[0]);
        FileUtil.fullyDelete(home.resolve("work").toFile());
        String ours = Stream.of(MipsModel.class, MagIndex.class, org.agrona.BitUtil.class, ClusterTest.class)
                .map(type ->
                        type.getProtectionDomain().getCodeSource().getLocation().getPath())
                .collect(Collectors.joining(File.pathSeparator));
        // Short-lived executors spend most of their time compiling Spark otherwise.
        Path directives = Files.writeString(folder.resolve("jit.json"), """
        [{match: "dev/amphib/*.*", c2: {Exclude: false}}, {match: "*.*", c2: {Exclude: true}}]
        """);
        spark = SparkSession.builder()
                .master("local-cluster[2,1,1024]")
                .config(Map.<String, Object>of(
                        "spark.master.rest.enabled",
                        false,
                        "spark.ui.enabled",
                        false,
                        "spark.executor.extraClassPath",
                        ours,
                        "spark.executor.extraJavaOptions",
                        "-XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-DisplayVMOutput -XX:CompilerDirectivesFile="
                                + directives,
                        "spark.executorEnv.JAVA_HOME",
                        System.getProperty("java.home"),
                        "spark.sql.shuffle.partitions",
                        4,
                        "spark.sql.warehouse.dir",
                        folder.resolve("warehouse").toString()))
                .getOrCreate();
        Dataset<Row> ratings = spark.range(0, 60_000, 1, 2)
                .selectExpr(
                        "cast(id % 500 as int) user",
                        "cast(pmod(hash(id), 6000) as int) item", "cast(pmod(hash(id, 1), 5) + 1 as float) rating");
        als = new ALS().setRank(12).setMaxIter(2).setNumBlocks(2).setSeed(1).fit(ratings);
        exact = listsOf(als.recommendForAllUsers(10));
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    /** The ids of each query's results. */
    private static Map<Object, List<Object>> listsOf(Dataset<Row> results) {
        return results.select(col(results.columns()[0]), col("recommendations")).collectAsList().stream()
                .collect(Collectors.toMap(
                        row -> row.get(0),
                        row -> row.<Row>getList(1).stream()
                                .map(result -> result.get(0))
                                .toList()));
    }

    private static double recallOf(Map<Object, List<Object>> found) {
        assertThat(found.keySet()).isEqualTo(exact.keySet());
        return exact.keySet().stream()
                .mapToDouble(user -> exact.get(user).stream()
                                .filter(found.get(user)::contains)
                                .count()
                        / 10.0)
                .average()
                .orElseThrow();
    }

    @Test
    void standsInForAlsAndScansWhereQueriesAreFew() {
        Dataset<Row> users = Example.forAllUsers(als);
        assertThat(users.schema().simpleString())
                .isEqualTo(als.recommendForAllUsers(10).schema().simpleString());
        assertThat(recallOf(listsOf(users))).isGreaterThan(0.999);
        assertThat(AlsRecommendations.recommendForAllItems(als, 1).schema().simpleString())
                .isEqualTo(als.recommendForAllItems(1).schema().simpleString());
    }

    /** Kills the executor of the first task to start in the last stage of each job. */
    private static <T> T whileKilling(int skippedJobs, Supplier<T> work) {
        AtomicInteger jobs = new AtomicInteger();
        AtomicInteger stage = new AtomicInteger(-1);
        AtomicBoolean hasKilled = new AtomicBoolean();
        SparkListener killer = new SparkListener() {
            @Override
            public void onJobStart(SparkListenerJobStart job) {
                stage.set(
                        jobs.incrementAndGet() > skippedJobs
                                ? (Integer) job.stageIds().apply(0)
                                : -1);
            }

            @Override
            public void onTaskStart(SparkListenerTaskStart task) {
                if (stage.get() >= 0 && task.taskInfo().index() == 1 && !hasKilled.getAndSet(true)) {
                    String flag = "--executor-id " + task.taskInfo().executorId() + " ";
                    ProcessHandle.current()
                            .descendants()
                            .filter(process ->
                                    String.join(" ", process.info().arguments().orElse(new String[0]))
                                                    .contains(flag)
                                            || commandOf(process).contains(flag))
                            .forEach(process -> KILLS.addAndGet(process.destroyForcibly() ? 1 : 0));
                }
            }
        };
        spark.sparkContext().addSparkListener(killer);
        try {
            return work.get();
        } finally {
            spark.sparkContext().removeSparkListener(killer);
        }
    }

    private static final AtomicInteger KILLS = new AtomicInteger();

    /** Java gives only the start of a long command. */
    private static String commandOf(ProcessHandle process) {
        try {
            return Files.readString(Path.of("/proc/" + process.pid() + "/cmdline"))
                    .replace('\0', ' ');
        } catch (IOException gone) {
            return "";
        }
    }

    @Test
    void shardsMeetTheTargetAndOutliveTheirExecutors() throws IOException {
        assertThat(recallOf(listsOf(
                        new MipsIndexer().setRecall(0.95).fit(als.itemFactors()).transform(als.userFactors()))))
                .isGreaterThan(0.94);
        MipsIndexer indexer = new MipsIndexer().setNumShards(4).setRecall(0.95);
        Map<Object, List<Object>> calm = listsOf(indexer.fit(als.itemFactors()).transform(als.userFactors()));
        assertThat(recallOf(calm)).isGreaterThan(0.94);
        // The census and the shuffle come before the builds, and the queries' shuffle before the search.
        MipsModel model = whileKilling(2, () -> indexer.fit(als.itemFactors()));
        assertThat(whileKilling(2, () -> listsOf(model.transform(als.userFactors()))))
                .isEqualTo(calm);
        assertThat(KILLS).hasValue(2);

        Path saved = folder.resolve("four");
        model.save(saved.toString());
        Row user = als.userFactors().first();
        float[] query = new float[12];
        IntStream.range(0, 12).forEach(j -> query[j] = user.<Float>getList(1).get(j));
        try (Catalogue shards = Catalogue.readIndexes(IntStream.range(0, 4)
                .mapToObj(shard -> saved.resolve("shard-0000" + shard + "-of-00004.mag"))
                .toList())) {
            assertThat(shards.search(query, 10, SearchOptions.exact()).ids())
                    .isEqualTo(
                            exact.get(user.get(0)).stream().map(String::valueOf).toList());
        }
    }

    @Test
    void textIdsVectorsExclusionsAndConditions() throws IOException {
        Dataset<Row> items = spark.range(1, 9)
                .selectExpr("concat('i', id) id", "array(id * 1d, 0d) features", "id % 2 stock")
                .withColumn("features", org.apache.spark.ml.functions.array_to_vector(col("features")));
        Dataset<Row> users = spark.sql(
                "SELECT * FROM VALUES (1, array(1d, 0d), array('i7', 'i1')), (2, array(-1d, 0d), NULL), (3, array(-1d, 0d), NULL) t(id, features, seen)");
        Map<Object, List<Object>> expected =
                Map.of(1, List.of("i5", "i3"), 2, List.of("i1", "i3", "i5", "i7"), 3, List.of("i1", "i3", "i5", "i7"));
        assertThat(listsOf(Example.unseenInStock(
                        items, users, folder.resolve("model").toString())))
                .isEqualTo(expected);
        Path saved = folder.resolve("pipeline");
        new Pipeline()
                .setStages(new PipelineStage[] {
                    new MipsIndexer().setKeepCols("stock").setNumShards(12)
                })
                .fit(items)
                .save(saved.toString());
        MipsModel model = (MipsModel) PipelineModel.load(saved.toString()).stages()[0];
        assertThat(model.numShards()).isBetween(2, 8);
        assertThat(listsOf(model.setExcludeCol("seen").setCondition("stock > 0").transform(users)))
                .isEqualTo(expected);
        assertThatThrownBy(() -> model.setCondition("stok > 0").transform(users))
                .hasMessageContaining("\"stock\"");
    }

    @Test
    void aBadVectorIsNamedByItsId() {
        Dataset<Row> good = spark.range(0, 9, 1, 1).selectExpr("id", "array(1f, 2f) features");
        Map.of(
                        "NULL",
                        "null in place",
                        "array(1f)",
                        "1 values",
                        "array(1f, float('NaN'))",
                        "NaN",
                        "array(NULL, 1f)",
                        "null at place 0")
                .forEach((vector, words) -> assertThatThrownBy(() -> new MipsIndexer()
                                .fit(good.withColumn("features", expr("if(id = 7, " + vector + ", features)"))))
                        .hasMessageContaining("id 7")
                        .hasMessageContaining(words));
        assertThatThrownBy(() -> new MipsIndexer().fit(good.union(good.where("id = 7"))))
                .hasMessageContaining("two items have the id 7");
        assertThatThrownBy(() -> new MipsIndexer()
                        .fit(good)
                        .transform(
                                good.withColumn("features", expr("array(1f)")).where("id = 7"))
                        .collect())
                .hasMessageContaining("query with the id 7");
    }
}
