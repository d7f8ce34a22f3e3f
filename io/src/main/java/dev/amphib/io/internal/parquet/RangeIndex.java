package dev.amphib.io.internal.parquet;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.filter.FilteringParserDelegate;
import com.fasterxml.jackson.core.filter.JsonPointerBasedFilter;
import com.fasterxml.jackson.core.filter.TokenFilter;
import dev.hardwood.metadata.FileMetaData;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An index of evenly spaced integers, which pandas keeps in a file's metadata and not as a column.
 *
 * @param name empty if it has none
 */
record RangeIndex(String name, long start, long step) {
    private static final JsonFactory JSON = new JsonFactory();

    /** Returns null if there is none, or if it is that of a larger frame of which this file is a part. */
    static @Nullable RangeIndex of(FileMetaData file) throws IOException {
        String pandas = file.keyValueMetadata().get("pandas");
        Map<String, String> range = pandas == null ? Map.of() : firstIndexIn(pandas);
        if (!"range".equals(range.get("kind"))) {
            return null;
        }
        long start = Long.parseLong(range.getOrDefault("start", "0"));
        long step = Long.parseLong(range.getOrDefault("step", "1"));
        long length = Math.ceilDiv(Long.parseLong(range.getOrDefault("stop", "0")) - start, step);
        return length == file.numRows() ? new RangeIndex(range.getOrDefault("name", ""), start, step) : null;
    }

    private static Map<String, String> firstIndexIn(String pandas) throws IOException {
        Map<String, String> fields = new HashMap<>();
        try (JsonParser json = new FilteringParserDelegate(
                JSON.createParser(pandas),
                new JsonPointerBasedFilter("/index_columns/0"),
                TokenFilter.Inclusion.ONLY_INCLUDE_ALL,
                false)) {
            for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                if (token == JsonToken.FIELD_NAME) {
                    String name = json.currentName();
                    if (json.nextToken().isScalarValue() && json.currentToken() != JsonToken.VALUE_NULL) {
                        fields.put(name, json.getText());
                    }
                }
            }
        }
        return fields;
    }

    boolean isRowNumbers() {
        return name.isEmpty() && start == 0 && step == 1;
    }

    String id(long row) {
        return Long.toString(start + row * step);
    }
}
