package dev.amphib.spark;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Spliterators;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Times the whole job against Spark's recommendForAllUsers on the same factors. See docs/spark.md. */
public final class Race {
    private static final int RANDOM_DIMENSION = 64;

    private Race() {}

    /** Takes the folder that "bench/run data" prints, or a count of random items; then the count of queries, and of rounds. */
    public static void main(String[] arguments) throws IOException {
        try (SparkSession spark = SparkSession.builder().appName("race").getOrCreate()) {
            String set = arguments[0];
            String work = spark.conf().get("spark.sql.warehouse.dir");
            boolean isRandom = set.matches("\\d+");
            factors(
                            spark,
                            isRandom ? null : set + "/base.fbin",
                            isRandom ? Integer.parseInt(set) : shapeOf(set + "/base.fbin")[0],
                            1)
                    .write()
                    .parquet(work + "/items");
            factors(spark, isRandom ? null : set + "/queries.fbin", Integer.parseInt(arguments[1]), 2)
                    .write()
                    .parquet(work + "/users");
            Dataset<Row> users = spark.read().parquet(work + "/users");
            ALSModel als = new ALSModel(
                    "race", users.first().getList(1).size(), users, spark.read().parquet(work + "/items"));
            als.setUserCol("user").setItemCol("item").setBlockSize(4096);
            MipsIndexer indexer =
                    new MipsIndexer().setBuildThreads(Runtime.getRuntime().availableProcessors());
            for (int round = 0; round < Integer.parseInt(arguments[2]); round++) {
                double ours = seconds(() -> AlsRecommendations.recommendForAllUsers(als, 10, indexer), work + "/ours");
                System.out.printf("Amphib %.1f s%n", ours);
                double theirs = seconds(() -> als.recommendForAllUsers(10), work + "/theirs");
                double recall = spark.read()
                        .parquet(work + "/ours")
                        .toDF("user", "a")
                        .join(spark.read().parquet(work + "/theirs").toDF("user", "b"), "user")
                        .selectExpr("avg(size(array_intersect(a.item, b.item))) / 10")
                        .first()
                        .getDouble(0);
                System.out.printf("Spark %.1f s: %.2f times as fast, at recall %.4f%n", theirs, theirs / ours, recall);
            }
        }
    }

    private static double seconds(Supplier<Dataset<Row>> job, String output) {
        long started = System.nanoTime();
        job.get().write().mode("overwrite").parquet(output);
        return (System.nanoTime() - started) / 1e9;
    }

    private static int[] shapeOf(String file) throws IOException {
        try (InputStream in = Files.newInputStream(Path.of(file))) {
            ByteBuffer header = ByteBuffer.wrap(in.readNBytes(8)).order(LITTLE_ENDIAN);
            return new int[] {header.getInt(), header.getInt()};
        }
    }

    /** A file's rows, and then those again with each value moved by up to a fifth. With no file, normal values. */
    private static Dataset<Row> factors(SparkSession spark, String file, int count, long seed) throws IOException {
        int[] shape = file == null ? new int[] {1, RANDOM_DIMENSION} : shapeOf(file);
        return spark.range(0, count, 1, 4)
                .mapPartitions(
                        (MapPartitionsFunction<Long, Row>) ids -> {
                            var stored = file == null ? null : map(file);
                            return StreamSupport.stream(Spliterators.spliteratorUnknownSize(ids, 0), false)
                                    .map(id -> {
                                        SplittableRandom random = new SplittableRandom(seed << 32 | id);
                                        float[] vector = new float[shape[1]];
                                        for (int j = 0; j < vector.length; j++) {
                                            vector[j] = (float)
                                                    (stored == null
                                                            ? random.nextGaussian()
                                                            : stored.get((int) (id % shape[0]) * shape[1] + j)
                                                                    * (id < shape[0]
                                                                            ? 1
                                                                            : random.nextDouble(0.8, 1.2)));
                                        }
                                        return RowFactory.create(id.intValue(), vector);
                                    })
                                    .iterator();
                        },
                        Encoders.row(StructType.fromDDL("id int, features array<float>")));
    }

    private static FloatBuffer map(String file) throws IOException {
        try (FileChannel channel = FileChannel.open(Path.of(file))) {
            return channel.map(FileChannel.MapMode.READ_ONLY, 8, channel.size() - 8)
                    .order(LITTLE_ENDIAN)
                    .asFloatBuffer();
        }
    }
}
