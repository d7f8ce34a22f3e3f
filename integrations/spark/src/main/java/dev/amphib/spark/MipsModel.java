package dev.amphib.spark;

import dev.amphib.AttributeType;
import dev.amphib.Condition;
import dev.amphib.Metric;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/**
 * The shards that a {@link MipsIndexer} built. It adds to each query a list of {@code id} and {@code rating}, best first. A saved
 * model's folder holds its shards as index files, which {@link dev.amphib.MagIndex} and {@code amphib search} open.
 */
public final class MipsModel extends Model<MipsModel> implements MLWritable {
    private static final long serialVersionUID = 1;

    /** The identity of this stage. */
    private final String uid;
    /** Its parameters. */
    private final MipsParams shared;
    /** Its files. */
    private final Shards shards;
    /** The length of a vector. */
    private final int dimension;
    /** The type of the items' ids, as JSON. */
    private final String idType;
    /** The kept columns. */
    private final LinkedHashMap<String, AttributeType> attributes;

    MipsModel(String uid, Shards shards, int dimension, String idType, Map<String, AttributeType> attributes) {
        this.uid = uid;
        this.shared = new MipsParams(this);
        this.shards = shards;
        this.dimension = dimension;
        this.idType = idType;
        this.attributes = new LinkedHashMap<>(attributes);
        shared.setDefaults(this);
    }

    /** For Spark's pipelines. */
    public static MLReader<MipsModel> read() {
        return new SavedModel.Reader();
    }

    /** Loads a saved model, which goes on using the shards in that folder. */
    public static MipsModel load(String path) {
        return read().load(path);
    }

    @Override
    public MLWriter write() {
        return new SavedModel.Writer(this, shards, dimension, idType, attributes);
    }

    @Override
    public String uid() {
        return uid;
    }

    @Override
    public Param<?>[] params() {
        return shared.with();
    }

    private <T> MipsModel with(Param<T> param, T value) {
        set(param, value);
        return this;
    }

    /** Names the queries' column of vectors. The default is that of the items. */
    public MipsModel setFeaturesCol(String name) {
        return with(shared.featuresCol, name);
    }

    /** Names the new column. The default is {@code recommendations}. */
    public MipsModel setOutputCol(String name) {
        return with(shared.outputCol, name);
    }

    /** Sets the number of results. The default is 10. */
    public MipsModel setK(int k) {
        return with(shared.k, k);
    }

    /** Sets the mean recall to reach, up to 1. The default is 0.99. */
    public MipsModel setRecall(double target) {
        return with(shared.recall, target);
    }

    /** Names a column that holds, for each query, an array of item ids to leave out, or null. */
    public MipsModel setExcludeCol(String name) {
        return with(shared.excludeCol, name);
    }

    /** Returns only items whose kept columns pass a condition, as {@link Condition#parse} reads it. */
    public MipsModel setCondition(String condition) {
        return with(shared.condition, condition);
    }

    /** Returns at most so many items with any one value of a kept column. An item with a null is a group of its own. */
    public MipsModel setCap(String column, int count) {
        return with(shared.capCol, column).with(shared.cap, count);
    }

    /** Ranks by the score plus a multiple of a kept column of numbers, and those of earlier calls. The rating includes the boosts. */
    public MipsModel addBoost(String column, double weight) {
        return with(shared.boostCols, ArrayUtils.add(getBoostCols(), column))
                .with(shared.boostWeights, ArrayUtils.add(getBoostWeights(), weight));
    }

    /** See {@link MipsIndexer#setIdCol}. */
    public String getIdCol() {
        return getOrDefault(shared.idCol);
    }

    /** See {@link #setFeaturesCol}. */
    public String getFeaturesCol() {
        return getOrDefault(shared.featuresCol);
    }

    /** See {@link #setOutputCol}. */
    public String getOutputCol() {
        return getOrDefault(shared.outputCol);
    }

    /** See {@link MipsIndexer#setMetric}. */
    public Metric getMetric() {
        return shared.metricOf(this);
    }

    /** See {@link #setK}. */
    public int getK() {
        return (Integer) getOrDefault(shared.k);
    }

    /** See {@link #setRecall}. */
    public double getRecall() {
        return (Double) getOrDefault(shared.recall);
    }

    /** See {@link #setExcludeCol}. */
    public String getExcludeCol() {
        return getOrDefault(shared.excludeCol);
    }

    /** See {@link #setCondition}. */
    public String getCondition() {
        return getOrDefault(shared.condition);
    }

    /** See {@link #setCap}. */
    public String getCapCol() {
        return getOrDefault(shared.capCol);
    }

    /** See {@link #setCap}. */
    public int getCap() {
        return (Integer) getOrDefault(shared.cap);
    }

    /** See {@link #addBoost}. */
    public String[] getBoostCols() {
        return getOrDefault(shared.boostCols).clone();
    }

    /** See {@link #addBoost}. */
    public double[] getBoostWeights() {
        return getOrDefault(shared.boostWeights).clone();
    }

    /** The number of index files. */
    public int numShards() {
        return shards.count();
    }

    @Override
    public Dataset<Row> transform(Dataset<?> queries) {
        transformSchema(queries.schema());
        Rules rules = shared.rulesOf(this);
        rules.check(attributes);
        ShardSearch search = new ShardSearch(shards, dimension, DataType.fromJson(idType), rules);
        return new Scatter(search, shared.metricOf(this))
                .run(
                        queries.toDF(),
                        getOrDefault(shared.idCol),
                        getOrDefault(shared.featuresCol),
                        getOrDefault(shared.excludeCol),
                        getOrDefault(shared.outputCol));
    }

    @Override
    public StructType transformSchema(StructType schema) {
        String output = getOrDefault(shared.outputCol);
        if (List.of(schema.fieldNames()).contains(output)) {
            throw new IllegalArgumentException("the queries already have a column named " + output);
        }
        return schema.add(output, Columns.resultsOf(DataType.fromJson(idType)), false);
    }

    @Override
    public MipsModel copy(ParamMap extra) {
        return copyValues(new MipsModel(uid, shards, dimension, idType, attributes), extra)
                .setParent(parent());
    }
}
