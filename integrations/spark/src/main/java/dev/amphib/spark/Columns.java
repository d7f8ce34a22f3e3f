package dev.amphib.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import dev.amphib.AttributeType;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Brings users' columns into one shape: the id as text, then the vector as floats, then any kept columns. */
final class Columns {
    static final int ID = 0;
    static final int VECTOR = 1;
    static final int FIRST_KEPT = 2;

    private Columns() {}

    static Column named(String name) {
        return col("`" + name.replace("`", "``") + "`");
    }

    static Optional<StructField> find(StructType schema, String name) {
        return Stream.concat(
                        Stream.of(schema.fields()).filter(field -> field.name().equals(name)),
                        Stream.of(schema.fields()).filter(field -> field.name().equalsIgnoreCase(name)))
                .findFirst();
    }

    static DataType typeOf(StructType schema, String name) {
        return find(schema, name)
                .orElseThrow(() -> new IllegalArgumentException(
                        "no column is named " + name + "; there are " + String.join(", ", schema.fieldNames())))
                .dataType();
    }

    private static IllegalArgumentException mistyped(StructType schema, String name, String wanted) {
        return new IllegalArgumentException(
                "the column " + name + " holds " + typeOf(schema, name).simpleString() + ", but must hold " + wanted);
    }

    static DataType idType(StructType schema, String name) {
        DataType type = typeOf(schema, name);
        if (!(type instanceof IntegralType || type instanceof StringType)) {
            throw mistyped(schema, name, "integers or text");
        }
        return type;
    }

    static StructType resultOf(DataType idType) {
        return new StructType().add("id", idType).add("rating", DataTypes.FloatType);
    }

    static DataType resultsOf(DataType idType) {
        return DataTypes.createArrayType(resultOf(idType));
    }

    static Column vectors(StructType schema, String name) {
        if (typeOf(schema, name).equals(SQLDataTypes.VectorType())) {
            return when(named(name).isNotNull(), org.apache.spark.ml.functions.vector_to_array(named(name), "float32"));
        }
        // JSON gives a list that holds NaN as text.
        if (!(typeOf(schema, name) instanceof ArrayType list
                && (list.elementType() instanceof NumericType || list.elementType() instanceof StringType))) {
            throw mistyped(schema, name, "arrays of numbers or ML vectors");
        }
        return named(name).try_cast("array<float>");
    }

    /** Queries need no ids, which only name them in messages. */
    static Column labels(StructType schema, String name) {
        return find(schema, name).isPresent() ? named(name).cast("string") : lit("(no id column)");
    }

    static Column exclusions(StructType schema, String name) {
        if (!name.isEmpty()
                && !(typeOf(schema, name) instanceof ArrayType list
                        && (list.elementType() instanceof IntegralType
                                || list.elementType() instanceof StringType
                                || list.elementType() instanceof NullType))) {
            throw mistyped(schema, name, "arrays of ids");
        }
        return (name.isEmpty() ? lit(null) : named(name)).cast("array<string>");
    }

    static Dataset<Row> queries(Dataset<?> queries, String ids, String features) {
        return queries.select(labels(queries.schema(), ids), vectors(queries.schema(), features));
    }

    static Dataset<Row> items(Dataset<?> items, String ids, String features, String[] kept) {
        StructType schema = items.schema();
        return items.select(Stream.concat(
                        Stream.of(
                                named(ids).cast("string").as("id"),
                                vectors(schema, features).as("vector")),
                        IntStream.range(0, kept.length)
                                .mapToObj(i -> named(kept[i])
                                        .cast(
                                                switch (typeOf(schema, kept[i])) {
                                                    case IntegralType _ -> "long";
                                                    case BooleanType _ -> "boolean";
                                                    case FloatType _ -> "float";
                                                    case NumericType _ -> "double";
                                                    case ArrayType _ -> "array<string>";
                                                    case StructType _, MapType _ ->
                                                        throw mistyped(
                                                                schema,
                                                                kept[i],
                                                                "numbers, booleans, text or arrays of text");
                                                    default -> "string";
                                                })
                                        .as("kept" + i)))
                .toArray(Column[]::new));
    }

    static Map<String, AttributeType> attributeTypes(StructType items, String[] kept) {
        Map<String, AttributeType> types = new LinkedHashMap<>();
        for (int i = 0; i < kept.length; i++) {
            AttributeType type = switch (items.fields()[FIRST_KEPT + i].dataType()) {
                case IntegralType _ -> AttributeType.INTEGER;
                case NumericType _ -> AttributeType.FLOAT;
                case BooleanType _ -> AttributeType.BOOLEAN;
                case ArrayType _ -> AttributeType.TAGS;
                default -> AttributeType.TEXT;
            };
            if (types.put(kept[i], type) != null) {
                throw new IllegalArgumentException("the column " + kept[i] + " is kept twice");
            }
        }
        return types;
    }

    /** Refuses a vector that is null, is of another length than a given one above 0, or holds what is not a finite number. */
    static float[] checked(float @Nullable [] vector, int dimension, String kind, String id) {
        String owner = "the " + kind + " with the id " + id;
        if (vector == null || vector.length == 0 || (dimension > 0 && vector.length != dimension)) {
            throw new IllegalArgumentException(owner
                    + (vector == null
                            ? " has a null in place of its vector"
                            : " has " + vector.length + " values"
                                    + (dimension > 0 ? ", but the items have " + dimension : "")));
        }
        for (int j = 0; j < vector.length; j++) {
            if (!Float.isFinite(vector[j])) {
                throw new IllegalArgumentException(
                        owner + " has " + (Float.isNaN(vector[j]) ? "NaN or null" : "a value too large for a float")
                                + " at place " + j);
            }
        }
        return vector;
    }

    /** A null within it becomes NaN. */
    static float @Nullable [] vectorOf(InternalRow row) {
        if (row.isNullAt(VECTOR)) {
            return null;
        }
        var values = row.getArray(VECTOR);
        float[] vector = new float[values.numElements()];
        for (int j = 0; j < vector.length; j++) {
            vector[j] = values.isNullAt(j) ? Float.NaN : values.getFloat(j);
        }
        return vector;
    }

    /** Spark's own rows, which spare boxing every value. Each is valid only until the next. */
    static JavaRDD<InternalRow> unboxed(Dataset<Row> table) {
        return table.queryExecution().toRdd().toJavaRDD();
    }
}
