package dev.amphib.spark;

import dev.amphib.Hits;
import dev.amphib.Ids;
import dev.amphib.SearchOptions;
import dev.amphib.Searcher;
import dev.amphib.Vectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.ByteType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.ShortType;
import org.jspecify.annotations.Nullable;

/** Searches one shard for a partition's queries. A row ends in its label, vector, exclusions and shard, which its results replace. */
record ShardSearch(Shards shards, int dimension, DataType idType, Rules rules)
        implements MapPartitionsFunction<Row, Row> {
    static final int INPUTS = 4;

    private static final int MOST_QUERIES = 512;
    private static final int MOST_RESULTS = 1 << 16;

    DataType resultType() {
        return shards.count() > 1
                ? DataTypes.createArrayType(Columns.resultOf(idType)
                        .add("group", DataTypes.StringType)
                        .add("score", DataTypes.DoubleType))
                : Columns.resultsOf(idType);
    }

    @Override
    public Iterator<Row> call(Iterator<Row> rows) throws IOException {
        if (!rows.hasNext()) {
            return Collections.emptyIterator();
        }
        Row first = rows.next();
        Searcher searcher =
                Executor.open(shards, first.getInt(first.size() - 1)).searcher();
        SearchOptions options = rules.options();
        return new Iterator<>() {
            private final List<Row> block = new ArrayList<>(List.of(first));
            private Iterator<Row> answered = Collections.emptyIterator();

            @Override
            public boolean hasNext() {
                return answered.hasNext() || !block.isEmpty() || rows.hasNext();
            }

            @Override
            public Row next() {
                if (!answered.hasNext()) {
                    while (block.size() < Math.clamp(MOST_RESULTS / rules.k(), 1, MOST_QUERIES) && rows.hasNext()) {
                        block.add(rows.next());
                    }
                    answered = answer(block, searcher, options).iterator();
                    block.clear();
                }
                return answered.next();
            }
        };
    }

    private List<Row> answer(List<Row> block, Searcher searcher, SearchOptions options) {
        int carried = block.getFirst().size() - INPUTS;
        List<Hits> all = searcher.searchAll(
                Vectors.of(block.stream()
                        .map(row -> Columns.checked(
                                vectorOf(row, carried + 1), dimension, "query", String.valueOf(row.get(carried))))
                        .toList()),
                rules.k(),
                query -> block.get(query).isNullAt(carried + 2)
                        ? options
                        : options.excluding(Ids.of(block.get(query).<String>getList(carried + 2).stream()
                                .filter(Objects::nonNull)
                                .toList())));
        return IntStream.range(0, block.size())
                .mapToObj(query -> {
                    Object[] values = new Object[carried + 1];
                    Arrays.setAll(
                            values,
                            column -> column < carried ? block.get(query).get(column) : resultsOf(all.get(query)));
                    return RowFactory.create(values);
                })
                .toList();
    }

    private static float @Nullable [] vectorOf(Row row, int column) {
        if (row.isNullAt(column)) {
            return null;
        }
        List<@Nullable Float> values = row.getList(column);
        float[] vector = new float[values.size()];
        int next = 0;
        for (Float value : values) {
            vector[next++] = value == null ? Float.NaN : value;
        }
        return vector;
    }

    private Row[] resultsOf(Hits hits) {
        return IntStream.range(0, hits.size())
                .mapToObj(rank -> shards.count() > 1
                        ? RowFactory.create(
                                idOf(hits, rank),
                                hits.score(rank),
                                rules.isCapped()
                                        ? Objects.toString(hits.attribute(rank, rules.capColumn()), null)
                                        : null,
                                hits.preciseScore(rank))
                        : RowFactory.create(idOf(hits, rank), hits.score(rank)))
                .toArray(Row[]::new);
    }

    private Object idOf(Hits hits, int rank) {
        return switch (idType) {
            case LongType _ -> hits.longId(rank);
            case IntegerType _ -> (int) hits.longId(rank);
            case ShortType _ -> (short) hits.longId(rank);
            case ByteType _ -> (byte) hits.longId(rank);
            default -> hits.id(rank);
        };
    }
}
