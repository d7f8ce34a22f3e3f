package dev.amphib.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.recommendation.ALS;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What must hold under each of Spark's serialisers. Spark's exact answers are the oracle. */
abstract class SparkCases {
    @TempDir
    static Path folder;

    static SparkSession spark;
    static ALSModel als;
    static Map<Object, List<Object>> exact;

    static void start(SparkSession.Builder session) {
        spark = session.config("spark.ui.enabled", false)
                .config("spark.sql.shuffle.partitions", 4)
                .config("spark.sql.warehouse.dir", folder.resolve("warehouse").toString())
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
    static Map<Object, List<Object>> listsOf(Dataset<Row> results) {
        return results.select(col(results.columns()[0]), col("recommendations")).collectAsList().stream()
                .collect(Collectors.toMap(
                        row -> row.get(0),
                        row -> row.<Row>getList(1).stream()
                                .map(result -> result.get(0))
                                .toList()));
    }

    static double recallOf(Map<Object, List<Object>> found) {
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
        Dataset<Row> some = spark.sql("SELECT * FROM VALUES (3), (3), (8), (-1) t(user)");
        assertThat(listsOf(AlsRecommendations.recommendForUserSubset(als, some, 10)))
                .isEqualTo(Map.of(3, exact.get(3), 8, exact.get(8)));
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
        new MipsIndexer().setNumShards(7).save(folder.resolve("indexer").toString());
        assertThat(MipsIndexer.load(folder.resolve("indexer").toString()).getNumShards())
                .isEqualTo(7);
        new Pipeline()
                .setStages(new PipelineStage[] {
                    new MipsIndexer().setKeepCols("stock").setNumShards(12)
                })
                .save(folder.resolve("unfitted").toString());
        Path saved = folder.resolve("pipeline");
        Pipeline.load(folder.resolve("unfitted").toString()).fit(items).save(saved.toString());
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

    @Test
    void capsAndBoostsHoldAcrossShards() throws IOException {
        Dataset<Row> items = spark.range(1, 13)
                .selectExpr(
                        "id",
                        "array(id * 1f, 0f) features",
                        "if(id = 6, NULL, id div 6) brand",
                        "if(id = 2, 4.25d, NULL) margin");
        Dataset<Row> users = spark.sql("SELECT 1 id, array(1f, 0f) features");
        // The boost lifts 2 to 10.5, the cap passes over 9, 8 and 7, and 6 has no brand.
        Map<Object, List<Object>> expected = Map.of(1, List.of(12L, 11L, 2L, 10L, 6L, 5L));
        MipsIndexer indexer = new MipsIndexer().setKeepCols("brand", "margin").setK(7);
        assertThat(listsOf(Example.varied(indexer.fit(items, users), users))).isEqualTo(expected);
        MipsModel model = indexer.setNumShards(3).fit(items, users);
        assertThat(listsOf(Example.varied(model, users))).isEqualTo(expected);
        model.save(folder.resolve("varied").toString());
        assertThat(MipsModel.load(folder.resolve("varied").toString()).getBoostWeights())
                .containsExactly(2);
        assertThatThrownBy(() -> model.setCap("maker", 1).transform(users)).hasMessageContaining("maker was not kept");
    }
}
