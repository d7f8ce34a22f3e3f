package dev.amphib.spark;

import dev.amphib.AttributeType;
import dev.amphib.Condition;
import dev.amphib.SearchOptions;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/**
 * What a model asks of every search. An empty condition or cap column means none.
 *
 * @param weights one for each of the boost columns
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Rules(int k, double recall, String condition, String capColumn, int cap, String[] boostColumns, double[] weights)
        implements Serializable {
    /** The place in a shard's result of its group, which follows its id and rating. */
    static final int GROUP = 2;

    boolean isCapped() {
        return !capColumn.isEmpty();
    }

    /** Finds a wrong name or type on the driver, before any task starts. */
    void check(Map<String, AttributeType> kept) {
        if (!condition.isEmpty()) {
            Condition.parse(condition).check(kept);
        }
        if (isCapped() && typeOf(capColumn, kept) == AttributeType.TAGS) {
            throw new IllegalArgumentException(
                    "the column " + capColumn + " holds arrays, but a cap needs one value for each item");
        }
        for (String column : boostColumns) {
            if (typeOf(column, kept) != AttributeType.INTEGER && typeOf(column, kept) != AttributeType.FLOAT) {
                throw new IllegalArgumentException("the column " + column + " must hold numbers to boost by");
            }
        }
        var _ = options();
    }

    private static AttributeType typeOf(String column, Map<String, AttributeType> kept) {
        AttributeType type = kept.get(column);
        if (type == null) {
            throw new IllegalArgumentException(
                    "the column " + column + " was not kept; the kept ones are " + kept.keySet());
        }
        return type;
    }

    SearchOptions options() {
        SearchOptions options = SearchOptions.recall(recall);
        options = condition.isEmpty() ? options : options.where(Condition.parse(condition));
        options = isCapped() ? options.atMost(cap, capColumn).showing(capColumn) : options;
        for (int i = 0; i < boostColumns.length; i++) {
            options = options.boosting(boostColumns[i], weights[i]);
        }
        return options;
    }

    /** The ids and ratings of the best k results of all shards. An item that its own shard skipped would be skipped here too. */
    Row[] capped(List<Row> bestFirst) {
        Map<String, Integer> counts = new HashMap<>();
        return bestFirst.stream()
                .filter(result ->
                        result.isNullAt(GROUP) || counts.merge(result.getString(GROUP), 1, Integer::sum) <= cap)
                .limit(k)
                .map(result -> RowFactory.create(result.get(0), result.get(1)))
                .toArray(Row[]::new);
    }
}
