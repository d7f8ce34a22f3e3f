package dev.amphib.spark;

import dev.amphib.AttributeType;
import dev.amphib.IndexBuilder;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Builds each shard in a task. Items are dealt by the hash of their ids and sorted by them, so a retry builds the same bytes. */
record ShardBuild(
        Shards shards,
        Metric metric,
        int dimension,
        Map<String, AttributeType> types,
        int threads,
        @Nullable Demand demand)
        implements Serializable {
    Shards run(Dataset<Row> items) {
        StructType schema = items.schema();
        List<Integer> built = Columns.unboxed(
                        items.repartition(shards.count(), items.col("id")).sortWithinPartitions("id"))
                .mapPartitionsWithIndex(
                        (shard, rows) ->
                                (rows.hasNext() ? List.of(build(shard, rows, schema)) : List.<Integer>of()).iterator(),
                        false)
                .collect();
        try {
            return shards.keep(built);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private int build(int shard, Iterator<InternalRow> rows, StructType schema) throws IOException {
        Executor.requireVectorModule();
        TaskContext task = TaskContext.get();
        Supplier<IndexBuilder> plain = () -> MagIndex.builder()
                .metric(metric)
                .threads(
                        threads > 0
                                ? threads
                                : Math.max(1, (int) SparkEnv.get().conf().getDouble("spark.task.cpus", 1)))
                .cancelWhen(task::isInterrupted);
        Path folder = Executor.newFolder();
        try (ItemSpool spool = new ItemSpool(rows, schema, dimension, types, folder)) {
            IndexBuilder builder = plain.get().ids(spool.ids()).attributes(spool.attributes());
            if (demand != null) {
                demand.configure(builder, plain, spool.vectors(), folder);
            }
            builder.build(spool.vectors(), folder.resolve("shard.mag"));
            try (InputStream in = Files.newInputStream(folder.resolve("shard.mag"))) {
                shards.store(shard, in);
            }
            return shard;
        } finally {
            Executor.remove(folder);
        }
    }
}
