package dev.amphib.spark;

import static org.assertj.core.api.Assertions.assertThat;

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
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Under Kryo, on a cluster of two workers, each with an executor JVM of its own. */
class ClusterTest extends SparkCases {
    @BeforeAll
    static void startCluster() throws IOException {
        Path home = Path.of(System.getenv("SPARK_HOME"));
        Files.write(home.resolve("RELEASE"), new byte[0]);
        FileUtil.fullyDelete(home.resolve("work").toFile());
        String ours = Stream.of(MipsModel.class, MagIndex.class, org.agrona.BitUtil.class, ClusterTest.class)
                .map(type ->
                        type.getProtectionDomain().getCodeSource().getLocation().getPath())
                .collect(Collectors.joining(File.pathSeparator));
        start(SparkSession.builder()
                .master("local-cluster[2,1,1024]")
                .config(Map.<String, Object>of(
                        "spark.master.rest.enabled",
                        false,
                        "spark.serializer",
                        "org.apache.spark.serializer.KryoSerializer",
                        "spark.executor.extraClassPath",
                        ours,
                        "spark.executor.extraJavaOptions",
                        "-XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-DisplayVMOutput -XX:CompilerDirectivesFile="
                                + Path.of("jit-directives.json").toAbsolutePath(),
                        "spark.executorEnv.JAVA_HOME",
                        System.getProperty("java.home"))));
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
}
