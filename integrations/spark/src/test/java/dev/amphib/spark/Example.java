package dev.amphib.spark;

import java.io.IOException;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The code that the docs and the Javadoc show. */
final class Example {
    private Example() {}

    static Dataset<Row> forAllUsers(ALSModel als) {
        // @start region=als
        Dataset<Row> best = AlsRecommendations.recommendForAllUsers(als, 10);
        // @end
        return best;
    }

    static Dataset<Row> unseenInStock(Dataset<Row> items, Dataset<Row> users, String folder) throws IOException {
        // @start region=fit
        new MipsIndexer().setKeepCols("stock").fit(items).save(folder);

        Dataset<Row> best = MipsModel.load(folder)
                .setK(10)
                .setRecall(0.99)
                .setExcludeCol("seen")
                .setCondition("stock > 0")
                .transform(users);
        // @end
        return best;
    }

    static Dataset<Row> varied(MipsModel model, Dataset<Row> users) {
        // @start region=ranking
        Dataset<Row> best = model.setCap("brand", 2).addBoost("margin", 2.0).transform(users);
        // @end
        return best;
    }
}
