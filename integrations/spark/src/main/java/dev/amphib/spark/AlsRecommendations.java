package dev.amphib.spark;

import static org.apache.spark.sql.functions.col;

import dev.amphib.Metric;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Stands in for the methods of {@link ALSModel} that score every pair, and returns the same columns. Each builds its index at once.
 *
 * {@snippet class=dev.amphib.spark.Example region=als}
 */
public final class AlsRecommendations {
    private AlsRecommendations() {}

    /** The best k items of each user, at a recall of 0.99. */
    public static Dataset<Row> recommendForAllUsers(ALSModel model, int k) {
        return recommendForAllUsers(model, k, new MipsIndexer());
    }

    /** The same, with an indexer's recall, shards, threads and folder. */
    public static Dataset<Row> recommendForAllUsers(ALSModel model, int k, MipsIndexer settings) {
        return recommend(model.userFactors(), model.getUserCol(), model.itemFactors(), model.getItemCol(), k, settings);
    }

    /** The best k users of each item, at a recall of 0.99. */
    public static Dataset<Row> recommendForAllItems(ALSModel model, int k) {
        return recommendForAllItems(model, k, new MipsIndexer());
    }

    /** The same, with an indexer's recall, shards, threads and folder. */
    public static Dataset<Row> recommendForAllItems(ALSModel model, int k, MipsIndexer settings) {
        return recommend(model.itemFactors(), model.getItemCol(), model.userFactors(), model.getUserCol(), k, settings);
    }

    /** The best k items of each user that a table names in the model's user column, once each. Unknown ones are left out. */
    public static Dataset<Row> recommendForUserSubset(ALSModel model, Dataset<?> users, int k) {
        return recommendForUserSubset(model, users, k, new MipsIndexer());
    }

    /** The same, with an indexer's recall, shards, threads and folder. */
    public static Dataset<Row> recommendForUserSubset(ALSModel model, Dataset<?> users, int k, MipsIndexer settings) {
        return recommend(
                subset(model.userFactors(), users, model.getUserCol()),
                model.getUserCol(),
                model.itemFactors(),
                model.getItemCol(),
                k,
                settings);
    }

    /** The best k users of each item that a table names in the model's item column, once each. Unknown ones are left out. */
    public static Dataset<Row> recommendForItemSubset(ALSModel model, Dataset<?> items, int k) {
        return recommendForItemSubset(model, items, k, new MipsIndexer());
    }

    /** The same, with an indexer's recall, shards, threads and folder. */
    public static Dataset<Row> recommendForItemSubset(ALSModel model, Dataset<?> items, int k, MipsIndexer settings) {
        return recommend(
                subset(model.itemFactors(), items, model.getItemCol()),
                model.getItemCol(),
                model.userFactors(),
                model.getUserCol(),
                k,
                settings);
    }

    private static Dataset<Row> subset(Dataset<Row> factors, Dataset<?> chosen, String column) {
        return factors.join(
                chosen.select(Columns.named(column).as("chosen")), col("id").equalTo(col("chosen")), "left_semi");
    }

    private static Dataset<Row> recommend(
            Dataset<Row> queries, String queryName, Dataset<Row> items, String itemName, int k, MipsIndexer settings) {
        MipsIndexer indexer = settings.copy(ParamMap.empty())
                .setIdCol("id")
                .setFeaturesCol("features")
                .setKeepCols()
                .setMetric(Metric.DOT)
                .setK(k);
        DataType results = DataTypes.createArrayType(
                new StructType().add(itemName, DataTypes.IntegerType).add("rating", DataTypes.FloatType));
        return indexer.fit(items, queries)
                .transform(queries)
                .select(col("id").as(queryName), col("recommendations").cast(results));
    }
}
