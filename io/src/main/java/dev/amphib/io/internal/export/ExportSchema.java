package dev.amphib.io.internal.export;

import static dev.amphib.io.internal.json.JsonTree.object;
import static dev.amphib.io.internal.json.JsonTree.text;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.amphib.AttributeType;
import dev.amphib.Metric;
import dev.amphib.io.internal.json.JsonTree;
import dev.amphib.io.internal.parquet.ParquetReader;
import dev.amphib.io.internal.source.Choices;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * What an export says of itself, so that it is read back exactly. Parquet holds it under a key. Text has no place for it, so there it
 * is a file beside the export, with the checksum of the file that it describes.
 */
public record ExportSchema(String idColumn, String vectorColumn, Metric metric, Map<String, AttributeType> types) {
    static final String KEY = "amphib";

    /** Takes names for the id and the vector that no attribute has. */
    public static ExportSchema of(Metric metric, Map<String, AttributeType> types) {
        UnaryOperator<String> free = usual -> Stream.iterate(usual, name -> "_" + name)
                .filter(name -> types.keySet().stream().noneMatch(name::equalsIgnoreCase))
                .findFirst()
                .orElseThrow();
        return new ExportSchema(free.apply("id"), free.apply("vector"), metric, types);
    }

    public static Path fileBeside(Path export) {
        return export.resolveSibling(export.getFileName() + ".schema");
    }

    public String encode(long checksum) throws IOException {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = new JsonFactory().createGenerator(text)) {
            out.writeStartObject();
            out.writeStringField("id", idColumn);
            out.writeStringField("vector", vectorColumn);
            out.writeStringField("metric", metric.name());
            out.writeNumberField("crc32c", checksum);
            out.writeObjectFieldStart("attributes");
            for (Map.Entry<String, AttributeType> type : types.entrySet()) {
                out.writeStringField(type.getKey(), type.getValue().name());
            }
        }
        return text + "\n";
    }

    /** Null unless a file is an export, as it was written. */
    public static @Nullable ExportSchema find(Path file) {
        try {
            if (!Files.isRegularFile(file)) {
                return null;
            }
            boolean isText = !isParquet(file);
            String stored = isText
                    ? (Files.isRegularFile(fileBeside(file)) ? Files.readString(fileBeside(file)) : null)
                    : ParquetReader.metadata(file, KEY);
            Map<String, Object> fields = JsonTree.parse(Objects.requireNonNullElse(stored, ""));
            if (fields.isEmpty() || (isText && !text(fields.get("crc32c")).equals(Long.toString(checksumOf(file))))) {
                return null;
            }
            Map<String, AttributeType> types = new LinkedHashMap<>();
            object(fields.get("attributes"))
                    .forEach((name, type) -> types.put(name, AttributeType.valueOf(text(type))));
            return new ExportSchema(
                    text(fields.get("id")),
                    text(fields.get("vector")),
                    Metric.valueOf(text(fields.get("metric"))),
                    types);
        } catch (IOException | RuntimeException e) {
            // It is then read as any other file, which says what is wrong with it.
            return null;
        }
    }

    private static boolean isParquet(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(4), UTF_8).equals("PAR1");
        }
    }

    private static long checksumOf(Path file) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32C())) {
            in.transferTo(OutputStream.nullOutputStream());
            return in.getChecksum().getValue();
        }
    }

    /** As {@link #applyTo}, for a file that is read for its attributes alone. */
    public void applyToAttributes(Choices choices) {
        applyTo(choices);
        choices.skippedColumns = Stream.concat(choices.skippedColumns.stream(), Stream.of(vectorColumn))
                .toList();
    }

    /** Answers what the user has left open. */
    public void applyTo(Choices choices) {
        choices.isExport = true;
        choices.idColumn = Objects.requireNonNullElse(choices.idColumn, idColumn);
        choices.matrix = Objects.requireNonNullElse(choices.matrix, vectorColumn);
        choices.decimalComma = false;
        Map<String, AttributeType> all = new LinkedHashMap<>(types);
        all.putAll(choices.types);
        choices.types = all;
    }
}
