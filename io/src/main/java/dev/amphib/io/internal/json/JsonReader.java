package dev.amphib.io.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.amphib.Attributes;
import dev.amphib.io.internal.attributes.CellTable;
import dev.amphib.io.internal.attributes.TypedTable;
import dev.amphib.io.internal.source.Choices;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.text.Encodings;
import dev.amphib.io.internal.text.Lines;
import dev.amphib.io.internal.text.Row;
import dev.amphib.io.internal.text.TableReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** JSON Lines, an array of the same rows, or a whole table in one object, in any of pandas' orients. */
public final class JsonReader {
    private static final Pattern START = Pattern.compile(
            "\\s*+(?:(?:#|//)[^\\r\\n]*+\\s*+){0,50}(?:\\{\\s*+[\"'}]|\\[\\s*+(?:[\\[{\\]]|\"[^\"\\n]*+\"\\s*+,\\s*+[-\\[\\d]|(?:\"?[-+\\d.]|NaN|null|Inf)[^,\\s\\]]*+\\s*+[,\\]]))");
    /** The engine's limit on a text. */
    static final int LONGEST_TEXT = 100_000_000;

    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .enable(
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_SINGLE_QUOTES,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_YAML_COMMENTS)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(LONGEST_TEXT)
                    .build())
            .build();

    private final Source source;
    private final Charset charset;

    private JsonReader(Source source) throws IOException {
        this.source = source;
        this.charset = Encodings.of(source);
    }

    public static boolean recognises(String start) {
        return START.matcher(start).lookingAt();
    }

    public static Contents read(Source source) throws IOException {
        return parse(source, new JsonReader(source)::read);
    }

    /** For a file that is known to hold an object on each line. */
    public static Contents readLines(Source source) throws IOException {
        return parse(source, () -> new JsonReader(source).readRows(null));
    }

    public static CellTable readAttributes(Source source) throws IOException {
        JsonReader reader = new JsonReader(source);
        return parse(source, () -> reader.readCells(null));
    }

    private CellTable readCells(@Nullable String field) throws IOException {
        return JsonAttributes.read(source, new JsonRows(source, open(field), field != null));
    }

    private static <T> T parse(Source source, Source.Step<T> step) throws IOException {
        source.note("JSON");
        try {
            return step.run();
        } catch (JsonProcessingException e) {
            String place =
                    e.getLocation() == null ? "" : "line " + e.getLocation().getLineNr() + " ";
            throw source.fault(place + "is not valid JSON: "
                    + e.getOriginalMessage()
                            .lines()
                            .findFirst()
                            .orElse("")
                            .replaceFirst(" ?\\((start marker|for \\w+ starting).*", ""));
        }
    }

    /** A parser at the file's start or, given a field of the file's one object, just before its value. */
    private JsonParser open(@Nullable String field) throws IOException {
        JsonParser json = JSON.createParser(
                source.choices().isExport
                        ? new InputStreamReader(source.open(), UTF_8)
                        : new Lines(source, charset).unlimited());
        source.own(json);
        if (field != null) {
            json.nextToken();
            while (!field.equals(json.nextFieldName())) {
                json.nextToken();
                json.skipChildren();
            }
        }
        return json;
    }

    private Contents read() throws IOException {
        JsonOutline outline = JsonOutline.of(open(null));
        List<JsonOutline.Field> matrices = outline.listsOf(JsonToken.START_ARRAY);
        List<JsonOutline.Field> records = outline.listsOf(JsonToken.START_OBJECT);
        if (matrices.size() == 1
                && matrices.getFirst().name().equals("data")
                && (outline.has("columns") || outline.has("index"))) {
            return readSplit(outline);
        }
        if (matrices.stream().anyMatch(matrix -> !outline.hasVectorBeside(matrix.size()))) {
            JsonOutline.Field matrix = matrices.get(Names.chooseMatrix(
                    source, matrices.stream().map(JsonOutline.Field::name).toList()));
            Set<String> columns = outline.fields().stream()
                    .filter(field ->
                            field.size() == matrix.size() && (field.equals(matrix) || !matrices.contains(field)))
                    .map(JsonOutline.Field::name)
                    .collect(Collectors.toSet());
            return readGrid(columns::contains);
        }
        if (records.size() == 1 && !outline.hasVectorBeside(-1)) {
            return readRows(records.getFirst().name());
        }
        boolean isRow = !outline.areAlike()
                || outline.fields().isEmpty()
                || (outline.fields().getFirst().isNumbers()
                        && (outline.namesVectors() || source.choices().matrix != null));
        return isRow ? readRows(null) : readGrid(_ -> true);
    }

    private Contents readGrid(Predicate<String> isWanted) throws IOException {
        JsonGrid grid = new JsonGrid(source);
        JsonParser json = open(null);
        json.nextToken();
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            if (json.nextToken().isStructStart() && isWanted.test(name)) {
                grid.add(name, json);
            } else {
                json.skipChildren();
            }
        }
        Contents contents = grid.read();
        if (source.choices().keptColumns.isEmpty() || !grid.fieldsAreColumns()) {
            return withNested(contents, () -> JsonAttributes.readRows(source, open(null), List.of()));
        }
        Map<String, JsonParser> kept = new LinkedHashMap<>();
        for (String field : grid.fields()) {
            if (source.choices().keeps(field)
                    || source.choices().keptColumns.stream().anyMatch(name -> Choices.covers(field, name))) {
                kept.put(field, open(field));
            }
        }
        return withNested(
                contents,
                () -> JsonAttributes.readColumns(source, kept, contents.matrix().rows()));
    }

    /** A table's cells have no room for objects, so where kept columns hold some, the attributes are read again. */
    private Contents withNested(Contents contents, Source.Step<CellTable> reading) throws IOException {
        Attributes flat = contents.attributes();
        if (flat == null) {
            return contents;
        }
        CellTable cells = reading.run();
        boolean isNested = cells.names().stream()
                .anyMatch(name -> name.contains(".") && source.choices().keeps(name));
        return isNested && cells.size() == flat.size() ? contents.with(TypedTable.ofKept(source, cells)) : contents;
    }

    private Contents readSplit(JsonOutline outline) throws IOException {
        JsonRows data = new JsonRows(source, open("data"), true);
        JsonParser index = openList(outline, "index");
        JsonParser columns = openList(outline, "columns");
        List<String> names = columns == null ? List.of() : JsonCells.ofItems(source, columns, new ArrayList<>());
        Row first = new JsonRows(source, open("data"), true).next();
        List<String> header = new ArrayList<>(List.of(""));
        header.addAll(
                columns != null || first == null
                        ? names
                        : IntStream.range(0, first.cells().size())
                                .mapToObj(Integer::toString)
                                .toList());
        AtomicLong count = new AtomicLong();
        Contents contents = TableReader.read(source, "row", header, () -> {
            if (data.isOver()) {
                return null;
            }
            Row row = data.next();
            if (index != null && (index.nextToken() == JsonToken.END_ARRAY) != (row == null)) {
                throw source.fault("its index and its data differ in length, from row " + count);
            }
            if (row == null) {
                return null;
            }
            List<String> cells = new ArrayList<>(List.of(index == null ? "" : JsonCells.of(source, index)));
            cells.addAll(row.cells());
            return new Row(count.getAndIncrement(), cells);
        });
        return withNested(contents, () -> JsonAttributes.readRows(source, open("data"), names));
    }

    private @Nullable JsonParser openList(JsonOutline outline, String field) throws IOException {
        JsonParser json = outline.has(field) ? open(field) : null;
        return json != null && json.nextToken() == JsonToken.START_ARRAY ? json : null;
    }

    /** Objects with a list are read by name, in any order. All other rows are cells of a table. */
    private Contents readRows(@Nullable String field) throws IOException {
        JsonRows probe = new JsonRows(source, open(field), field != null);
        JsonRows rows = new JsonRows(source, open(field), field != null);
        if (probe.advance() != JsonToken.START_OBJECT) {
            return TableReader.read(source, "line", List.of(), rows);
        }
        JsonRecords records = JsonRecords.like(source, probe);
        if (records != null) {
            Contents contents = records.read(rows);
            return source.choices().keptColumns.isEmpty()
                    ? contents
                    : contents.with(TypedTable.ofKept(source, readCells(field)));
        }
        JsonRows first = new JsonRows(source, open(field), field != null);
        Row row = Objects.requireNonNull(first.next());
        if (row.numbers() < 2) {
            throw source.fault("line " + row.line() + " has no field that is a list of numbers");
        }
        return withNested(TableReader.read(source, "line", first.keys(), rows), () -> readCells(field));
    }
}
