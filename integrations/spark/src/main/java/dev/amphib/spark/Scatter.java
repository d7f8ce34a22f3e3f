package dev.amphib.spark;

import static org.apache.spark.sql.functions.array_sort;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_set;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.flatten;
import static org.apache.spark.sql.functions.hash;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.pmod;
import static org.apache.spark.sql.functions.sequence;
import static org.apache.spark.sql.functions.sha2;
import static org.apache.spark.sql.functions.slice;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.transform;
import static org.apache.spark.sql.functions.udf;

import dev.amphib.Metric;
import java.util.Arrays;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import scala.collection.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** Brings queries to the shards, and merges their answers. */
record Scatter(ShardSearch search, Metric metric) {
    private static final String KEY = "amphib_key";

    Dataset<Row> run(Dataset<Row> queries, String ids, String features, String excluded, String output) {
        StructType schema = queries.schema();
        Column label = Columns.labels(schema, ids).as("amphib_label");
        Column vector = Columns.vectors(schema, features);
        Column exclusions = Columns.exclusions(schema, excluded);
        int shards = search.shards().count();
        if (shards == 1) {
            return answer(
                    queries.select(
                            col("*"),
                            label,
                            vector.as("amphib_vector"),
                            exclusions.as("amphib_excluded"),
                            lit(0).as("amphib_shard")),
                    output);
        }
        // A key that follows from the query itself survives a retry in which the rows come in another order.
        Column key = sha2(org.apache.spark.sql.functions.to_json(struct(vector.as("v"), exclusions.as("e"))), 256);
        int tasksPerShard = Math.ceilDiv(queries.sparkSession().sparkContext().defaultParallelism(), shards);
        Dataset<Row> asked = queries.select(key.as(KEY), label, vector.as("vector"), exclusions.as("excluded"))
                .withColumn("shard", explode(sequence(lit(0), lit(shards - 1))))
                .repartitionById(
                        shards * tasksPerShard,
                        col("shard").multiply(tasksPerShard).plus(pmod(hash(col(KEY)), lit(tasksPerShard))));
        Column sign = lit(metric == Metric.EUCLIDEAN ? 1f : -1f);
        Column ranked = array_sort(transform(
                flatten(collect_set(col("found"))),
                found -> struct(found.getField("score").multiply(sign), found.as("found"))));
        Dataset<Row> merged = answer(asked, "found")
                .groupBy(KEY)
                .agg(best(transform(ranked, entry -> entry.getField("found"))).as(output));
        return queries.withColumn(KEY, key).join(merged, KEY).drop(KEY);
    }

    private Column best(Column bestFirst) {
        Rules rules = search.rules();
        UDF1<Seq<Row>, Row[]> capped = results -> rules.capped(CollectionConverters.asJava(results));
        DataType results = Columns.resultsOf(search.idType());
        String[] names = Columns.resultOf(search.idType()).fieldNames();
        return rules.isCapped()
                ? udf(capped, results).asNonNullable().apply(bestFirst)
                : transform(
                        slice(bestFirst, 1, rules.k()),
                        found -> struct(
                                found.getField(names[0]).as(names[0]),
                                found.getField(names[1]).as(names[1])));
    }

    private Dataset<Row> answer(Dataset<Row> asked, String output) {
        StructType carried = new StructType(
                Arrays.copyOf(asked.schema().fields(), asked.schema().size() - ShardSearch.INPUTS));
        return asked.mapPartitions(search, Encoders.row(carried.add(output, search.resultType(), false)));
    }
}
