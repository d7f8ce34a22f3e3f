package dev.amphib.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.amphib.AmphibException;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.CellSpool;
import dev.amphib.io.internal.text.Numbers;
import dev.amphib.io.internal.text.Row;
import dev.amphib.io.internal.text.Rows;
import dev.amphib.io.internal.text.TableReader;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A table in which one axis is the fields of a JSON object, and the other their items. Either may be the rows. */
final class JsonGrid {
    private static final Pattern VALUE_NAME =
            Pattern.compile("(?i)(f|d|v|x|e|c|pc|dim|col|vec(tor)?|emb(edding)?|feat(ure)?|factor)s?[_ .]?\\d+");
    private static final int SAMPLED_KEYS = 64;

    private final Source source;
    private final CellSpool names;
    private final CellSpool keys;
    private final CellSpool cells;
    private boolean hasKeys;

    JsonGrid(Source source) throws IOException {
        this.source = source;
        this.names = new CellSpool(source);
        this.keys = new CellSpool(source);
        this.cells = new CellSpool(source);
    }

    /** Takes the array or object at which the parser stands. Each must have the same keys as the first. */
    void add(String name, JsonParser json) throws IOException {
        boolean isFirst = names.size() == 0;
        long count = 0;
        for (; !json.nextToken().isStructEnd(); count++) {
            String key = Long.toString(count);
            if (json.currentToken() == JsonToken.FIELD_NAME) {
                key = json.currentName();
                hasKeys = true;
                json.nextToken();
            }
            if (isFirst) {
                keys.add(key);
            } else if (count >= keys.size() || !keys.get(count).equals(key)) {
                throw ragged(name);
            }
            cells.add(JsonCells.of(source, json));
        }
        if (isFirst) {
            keys.finish();
        }
        if (count != keys.size()) {
            throw ragged(name);
        }
        names.add(name);
    }

    private AmphibException ragged(String name) {
        return source.fault("the field " + Names.quote(name)
                + " is ragged: its items differ from the first field's in count, keys or order");
    }

    Contents read() throws IOException {
        names.finish();
        cells.finish();
        source.checkShape(keys.size(), 1);
        boolean byColumn = fieldsAreColumns();
        CellSpool columns = byColumn ? names : keys;
        CellSpool index = byColumn ? keys : names;
        source.checkShape(index.size(), columns.size() > Rows.MAX_CELLS ? columns.size() : 1);
        source.note(byColumn ? "a field for each column" : "a field for each row");
        List<String> header = Stream.concat(
                        Stream.of(""), LongStream.range(0, columns.size()).mapToObj(columns::get))
                .toList();
        Iterator<Row> rows = LongStream.range(0, index.size())
                .mapToObj(row -> new Row(
                        row,
                        Stream.concat(
                                        Stream.of(byColumn && !hasKeys ? "" : index.get(row)),
                                        LongStream.range(0, columns.size())
                                                .mapToObj(column -> byColumn ? cell(column, row) : cell(row, column)))
                                .toList()))
                .iterator();
        return TableReader.read(source, "row", header, () -> rows.hasNext() ? rows.next() : null);
    }

    List<String> fields() {
        return LongStream.range(0, names.size()).mapToObj(names::get).toList();
    }

    private String cell(long field, long item) {
        return cells.get(field * keys.size() + item);
    }

    /** Types differ along a row and not down a column. Where all are alike, the keys must tell. */
    boolean fieldsAreColumns() {
        boolean acrossFields = typesDiffer(names.size(), field -> cell(field, 0));
        if (acrossFields != typesDiffer(keys.size(), item -> cell(0, item))) {
            return acrossFields;
        }
        if (Numbers.isVector(cell(0, 0))) {
            return !hasKeys
                    || names.size() < keys.size()
                    || (names.size() == keys.size() && !Numbers.isInteger(names.get(0)));
        }
        int dimension = source.choices().dimension;
        if ((names.size() == dimension) != (keys.size() == dimension)) {
            return names.size() == dimension;
        }
        List<String> fields = sample(names);
        if (!hasKeys) {
            return fields.stream().filter(VALUE_NAME.asMatchPredicate()).count() > fields.size() / 2;
        }
        int lean = columnLikeness(fields, names.size()) - columnLikeness(sample(keys), keys.size());
        if (lean == 0) {
            throw source.fault("holds " + names.size() + " fields of " + keys.size()
                    + " values, and either could be the vectors. Save it with orient=\"split\" or orient=\"records\"");
        }
        return lean > 0;
    }

    private static boolean typesDiffer(long count, LongFunction<String> cell) {
        return LongStream.range(0, Math.min(count, Rows.MAX_CELLS))
                        .mapToObj(cell)
                        .filter(text -> !Numbers.isMissing(text))
                        .map(text -> List.of(Numbers.isNumber(text), Numbers.isVector(text)))
                        .distinct()
                        .count()
                > 1;
    }

    private static List<String> sample(CellSpool labels) {
        return LongStream.range(0, Math.min(labels.size(), SAMPLED_KEYS))
                .mapToObj(labels::get)
                .toList();
    }

    /** Names such as f0 are columns, and integers that do not count from 0 or 1 are ids. */
    private static int columnLikeness(List<String> labels, long count) {
        if (count > Rows.MAX_CELLS) {
            return -2;
        }
        if (labels.stream().filter(VALUE_NAME.asMatchPredicate()).count() > labels.size() / 2
                || labels.contains("id")) {
            return 1;
        }
        boolean counts = IntStream.of(0, 1)
                .anyMatch(from -> IntStream.range(0, labels.size())
                        .allMatch(i -> labels.get(i).equals(Integer.toString(from + i))));
        return labels.stream().allMatch(Numbers::isInteger) && !counts ? -1 : 0;
    }
}
