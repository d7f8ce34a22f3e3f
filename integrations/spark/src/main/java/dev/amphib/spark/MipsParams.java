package dev.amphib.spark;

import dev.amphib.Metric;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/** The parameters that {@link MipsIndexer} and {@link MipsModel} share. Each stage has its own. */
final class MipsParams implements Serializable {
    private static final long serialVersionUID = 1;

    final Param<String> idCol;
    final Param<String> featuresCol;
    final Param<String> outputCol;
    final Param<String> excludeCol;
    final Param<String> condition;
    final Param<String> metric;
    final IntParam k;
    final DoubleParam recall;
    final Param<String> capCol;
    final IntParam cap;
    final StringArrayParam boostCols;
    final DoubleArrayParam boostWeights;

    MipsParams(Params stage) {
        String uid = stage.uid();
        idCol = new Param<>(uid, "idCol", "the column of ids: integers or text");
        featuresCol =
                new Param<>(uid, "featuresCol", "the column of vectors: float arrays, double arrays or ML vectors");
        outputCol = new Param<>(uid, "outputCol", "the column of results");
        excludeCol = new Param<>(uid, "excludeCol", "a column with the item ids to leave out for each query, or empty");
        condition = new Param<>(uid, "condition", "a condition on the items' kept columns, or empty");
        metric = new Param<>(uid, "metric", "dot, cosine or euclidean", ParamValidators.inArray(new String[] {
            "dot", "cosine", "euclidean"
        }));
        k = new IntParam(uid, "k", "the results for each query", ParamValidators.inRange(1, 1_000_000));
        recall = new DoubleParam(uid, "recall", "the recall to reach", ParamValidators.inRange(0, 1, false, true));
        capCol = new Param<>(uid, "capCol", "the kept column whose values are capped, or empty");
        cap = new IntParam(uid, "cap", "the most results with one value of capCol", ParamValidators.gt(0));
        boostCols = new StringArrayParam(stage, "boostCols", "kept columns of numbers that add to the rating");
        boostWeights = new DoubleArrayParam(stage, "boostWeights", "a weight for each of boostCols");
    }

    void setDefaults(Params stage) {
        stage.setDefault(idCol, "id").setDefault(featuresCol, "features").setDefault(outputCol, "recommendations");
        stage.setDefault(excludeCol, "").setDefault(condition, "").setDefault(metric, "dot");
        stage.setDefault(k, 10).setDefault(recall, 0.99);
        stage.setDefault(capCol, "")
                .setDefault(cap, 1)
                .setDefault(boostCols, new String[0])
                .setDefault(boostWeights, new double[0]);
    }

    Param<?>[] with(Param<?>... others) {
        return Stream.concat(
                        Stream.<Param<?>>of(
                                idCol,
                                featuresCol,
                                outputCol,
                                excludeCol,
                                condition,
                                metric,
                                k,
                                recall,
                                capCol,
                                cap,
                                boostCols,
                                boostWeights),
                        Stream.of(others))
                .sorted(Comparator.comparing(Param::name))
                .toArray(Param<?>[]::new);
    }

    Metric metricOf(Params stage) {
        return Metric.valueOf(stage.getOrDefault(metric).toUpperCase(Locale.ROOT));
    }

    Rules rulesOf(Params stage) {
        String[] columns = stage.getOrDefault(boostCols);
        double[] weights = stage.getOrDefault(boostWeights);
        if (columns.length != weights.length) {
            throw new IllegalArgumentException(
                    "there are " + columns.length + " columns to boost by, but " + weights.length + " weights");
        }
        return new Rules(
                (Integer) stage.getOrDefault(k),
                (Double) stage.getOrDefault(recall),
                stage.getOrDefault(condition),
                stage.getOrDefault(capCol),
                (Integer) stage.getOrDefault(cap),
                columns,
                weights);
    }
}
