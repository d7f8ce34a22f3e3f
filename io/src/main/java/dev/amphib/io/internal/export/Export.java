package dev.amphib.io.internal.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.amphib.AttributeType;
import dev.amphib.Item;
import dev.amphib.io.internal.columnar.ParquetWriter;
import dev.amphib.io.internal.columnar.ParquetWriter.Column;
import dev.amphib.io.internal.columnar.ParquetWriter.Kind;
import dev.amphib.io.internal.results.JsonResults;
import dev.amphib.io.internal.results.OutputFile;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/** Writes items in the format that a file's name gives. */
public final class Export {
    private Export() {}

    /** Returns how many there were. */
    public static long write(Iterator<Item> items, ExportSchema schema, boolean hasIntegerIds, Path file) {
        String ending = file.toString().toLowerCase(Locale.ROOT).replaceFirst("(?s).*\\.", "");
        if (!List.of("parquet", "csv", "jsonl", "ndjson").contains(ending)) {
            throw new IllegalArgumentException(
                    "the name of an export must end in .parquet, .jsonl or .csv, unlike " + file);
        }
        AtomicLong count = new AtomicLong();
        try (OutputFile output = OutputFile.of(file)) {
            CheckedOutputStream out = new CheckedOutputStream(output.stream(), new CRC32C());
            output.attempt(() -> count.set(
                    switch (ending) {
                        case "parquet" -> writeParquet(items, schema, hasIntegerIds, out);
                        case "csv" -> ExportedCsv.write(items, schema, out);
                        default -> writeJson(items, schema, hasIntegerIds, out);
                    }));
            if (!ending.equals("parquet")) {
                try (OutputFile beside = OutputFile.of(ExportSchema.fileBeside(file))) {
                    beside.attempt(() -> beside.stream()
                            .write(schema.encode(out.getChecksum().getValue()).getBytes(UTF_8)));
                    beside.commit();
                }
            }
            output.commit();
        }
        return count.get();
    }

    private static long writeParquet(Iterator<Item> items, ExportSchema schema, boolean hasIntegerIds, OutputStream out)
            throws IOException {
        List<Column> columns = new ArrayList<>(List.of(
                new Column(schema.idColumn(), hasIntegerIds ? Kind.LONG : Kind.TEXT, false),
                new Column(schema.vectorColumn(), Kind.FLOAT, true)));
        schema.types().forEach((name, type) -> columns.add(new Column(name, kindOf(type), type == AttributeType.TAGS)));
        ParquetWriter writer = new ParquetWriter(out, columns);
        long count = 0;
        for (; items.hasNext(); count++) {
            Item item = items.next();
            writer.write(column -> column == 0
                    ? idOf(item, hasIntegerIds)
                    : column == 1
                            ? item.vector()
                            : item.attributes().get(columns.get(column).name()));
        }
        writer.finish(Map.of(ExportSchema.KEY, schema.encode(0)));
        return count;
    }

    private static Object idOf(Item item, boolean isInteger) {
        return isInteger ? Long.valueOf(item.id()) : item.id();
    }

    private static Kind kindOf(AttributeType type) {
        return switch (type) {
            case INTEGER -> Kind.LONG;
            case FLOAT -> Kind.DOUBLE;
            case BOOLEAN -> Kind.BOOLEAN;
            case TIME -> Kind.TIME;
            case TEXT, TAGS, UNKNOWN -> Kind.TEXT;
        };
    }

    private static long writeJson(Iterator<Item> items, ExportSchema schema, boolean hasIntegerIds, OutputStream out)
            throws IOException {
        JsonGenerator json = new JsonFactory()
                .createGenerator(new OutputStreamWriter(out, UTF_8))
                .setRootValueSeparator(null);
        long count = 0;
        for (; items.hasNext(); count++) {
            Item item = items.next();
            json.writeStartObject();
            json.writeFieldName(schema.idColumn());
            JsonResults.writeValue(json, idOf(item, hasIntegerIds));
            json.writeArrayFieldStart(schema.vectorColumn());
            for (float value : item.vector()) {
                json.writeNumber(value);
            }
            json.writeEndArray();
            for (Map.Entry<String, Object> attribute : item.attributes().entrySet()) {
                json.writeFieldName(attribute.getKey());
                JsonResults.writeValue(json, attribute.getValue());
            }
            json.writeEndObject();
            json.writeRaw('\n');
        }
        json.flush();
        return count;
    }
}
