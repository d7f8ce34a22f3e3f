package dev.amphib.spark;

import dev.amphib.Metric;
import java.util.Locale;
import java.util.Objects;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Builds an index of each shard of some items, in the executors. Its parameters pass on to the model.
 *
 * {@snippet class=dev.amphib.spark.Example region=fit}
 */
public final class MipsIndexer extends Estimator<MipsModel> implements DefaultParamsWritable {
    private static final long serialVersionUID = 1;

    /** The identity of this stage. */
    private final String uid;
    /** The parameters of the model. */
    private final MipsParams shared;
    /** See {@link #setKeepCols}. */
    private final StringArrayParam keepCols;
    /** See {@link #setWorkDir}. */
    private final Param<String> workDir;
    /** See {@link #setNumShards}. */
    private final IntParam numShards;
    /** See {@link #setMaxShardBytes}. */
    private final LongParam maxShardBytes;
    /** See {@link #setBuildThreads}. */
    private final IntParam buildThreads;

    /** Starts with the defaults. */
    public MipsIndexer() {
        this(Identifiable.randomUID("mips"));
    }

    /** For Spark, which makes copies by it. */
    public MipsIndexer(String uid) {
        this.uid = uid;
        this.shared = new MipsParams(this);
        this.keepCols = new StringArrayParam(this, "keepCols", "columns to store, for conditions");
        this.workDir = new Param<>(uid, "workDir", "where the shards go, on any Hadoop file system");
        this.numShards = new IntParam(
                uid,
                "numShards",
                "the number of shards, or 0 to go by their size",
                ParamValidators.inRange(0, Shards.MOST));
        this.maxShardBytes =
                new LongParam(uid, "maxShardBytes", "about the largest size of a shard", ParamValidators.gt(0));
        this.buildThreads = new IntParam(
                uid,
                "buildThreads",
                "the threads of each build, or 0 for the cores of its task",
                ParamValidators.inRange(0, 1024));
        shared.setDefaults(this);
        setDefault(keepCols, new String[0])
                .setDefault(workDir, "")
                .setDefault(numShards, 0)
                .setDefault(maxShardBytes, 4L << 30)
                .setDefault(buildThreads, 0);
    }

    /** For Spark's pipelines. */
    public static MLReader<MipsIndexer> read() {
        return new DefaultParamsReader<>();
    }

    /** Loads a saved indexer. */
    public static MipsIndexer load(String path) {
        return read().load(path);
    }

    @Override
    public String uid() {
        return uid;
    }

    @Override
    public Param<?>[] params() {
        return shared.with(keepCols, workDir, numShards, maxShardBytes, buildThreads);
    }

    private <T> MipsIndexer with(Param<T> param, T value) {
        set(param, value);
        return this;
    }

    /** Names the column of ids, which are integers or text. The default is {@code id}. */
    public MipsIndexer setIdCol(String name) {
        return with(shared.idCol, name);
    }

    /** Names the column of float arrays, double arrays or ML vectors. The default is {@code features}. */
    public MipsIndexer setFeaturesCol(String name) {
        return with(shared.featuresCol, name);
    }

    /** Stores columns as attributes, for {@link MipsModel#setCondition}. Dates and times become text. */
    public MipsIndexer setKeepCols(String... names) {
        return with(keepCols, names.clone());
    }

    /** Sets the metric. The default is {@link Metric#DOT}. */
    public MipsIndexer setMetric(Metric metric) {
        return with(shared.metric, metric.name().toLowerCase(Locale.ROOT));
    }

    /** As {@link MipsModel#setK}. */
    public MipsIndexer setK(int k) {
        return with(shared.k, k);
    }

    /** As {@link MipsModel#setRecall}. */
    public MipsIndexer setRecall(double target) {
        return with(shared.recall, target);
    }

    /**
     * Sets a folder that every executor can reach. Each fit puts its shards in a new folder below it, which is removed when the
     * driver exits; save the model to keep them. The default is Spark's checkpoint folder, or else its warehouse.
     */
    public MipsIndexer setWorkDir(String path) {
        return with(workDir, path);
    }

    /** Sets the number of shards. By default it follows from {@link #setMaxShardBytes}. */
    public MipsIndexer setNumShards(int count) {
        return with(numShards, count);
    }

    /** Sets about how large a shard may be. The default is 4 GiB. An executor should have that much memory beside its heap. */
    public MipsIndexer setMaxShardBytes(long bytes) {
        return with(maxShardBytes, bytes);
    }

    /** Sets the threads that build one shard. The default is {@code spark.task.cpus}. */
    public MipsIndexer setBuildThreads(int count) {
        return with(buildThreads, count);
    }

    /** See {@link #setIdCol}. */
    public String getIdCol() {
        return getOrDefault(shared.idCol);
    }

    /** See {@link #setFeaturesCol}. */
    public String getFeaturesCol() {
        return getOrDefault(shared.featuresCol);
    }

    /** See {@link #setKeepCols}. */
    public String[] getKeepCols() {
        return getOrDefault(keepCols).clone();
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

    /** See {@link #setWorkDir}. */
    public String getWorkDir() {
        return getOrDefault(workDir);
    }

    /** See {@link #setNumShards}. */
    public int getNumShards() {
        return (Integer) getOrDefault(numShards);
    }

    /** See {@link #setMaxShardBytes}. */
    public long getMaxShardBytes() {
        return (Long) getOrDefault(maxShardBytes);
    }

    /** See {@link #setBuildThreads}. */
    public int getBuildThreads() {
        return (Integer) getOrDefault(buildThreads);
    }

    /** Builds graphs, for any number of queries of any kind. */
    @Override
    public MipsModel fit(Dataset<?> items) {
        return fitFor(items, null);
    }

    /** Builds for these queries: it calibrates on a sample of them, and builds no graph where scanning for them all is cheaper. */
    public MipsModel fit(Dataset<?> items, Dataset<?> queries) {
        return fitFor(items, Objects.requireNonNull(queries));
    }

    private MipsModel fitFor(Dataset<?> items, @Nullable Dataset<?> queries) {
        transformSchema(items.schema());
        String ids = getOrDefault(shared.idCol);
        String features = getOrDefault(shared.featuresCol);
        Dataset<Row> table = Columns.items(items, ids, features, getOrDefault(keepCols));
        Census census = Census.of(table, "item", 0);
        if (census.rows() == 0) {
            throw new IllegalArgumentException("there are no items");
        }
        int chosen = getNumShards();
        int count = chosen > 0
                ? chosen
                : Math.clamp(
                        Math.ceilDiv(census.rows() * (5L * census.dimension() + 200), getMaxShardBytes()),
                        1,
                        Shards.MOST);
        Census asked = queries == null
                ? null
                : Census.of(Columns.queries(queries, ids, features), "query", census.dimension());
        Shards shards = Shards.below(getOrDefault(workDir), items.sparkSession(), count);
        ShardBuild build = new ShardBuild(
                shards,
                shared.metricOf(this),
                census.dimension(),
                Columns.attributeTypes(table.schema(), getOrDefault(keepCols)),
                getBuildThreads(),
                asked == null ? null : new Demand(asked.rows(), asked.sample(), getK(), getRecall()));
        MipsModel model = new MipsModel(
                uid,
                build.run(table),
                census.dimension(),
                Columns.typeOf(items.schema(), ids).json(),
                build.types());
        return copyValues(model, ParamMap.empty()).setParent(this);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return schema.add(
                getOrDefault(shared.outputCol),
                Columns.resultsOf(Columns.idType(schema, getOrDefault(shared.idCol))),
                false);
    }

    @Override
    public MipsIndexer copy(ParamMap extra) {
        return defaultCopy(extra);
    }
}
