package dev.amphib.io.internal.results;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The attributes that follow each result's score. */
public record Shown(List<String> names) {
    /** One that is named like a column of the results gets a prefix. */
    String heading(String name) {
        String heading = name;
        while (ResultEncoder.COLUMNS.contains(heading) || (!heading.equals(name) && names.contains(heading))) {
            heading = "attribute_" + heading;
        }
        return heading;
    }

    List<String> header() {
        return Stream.concat(ResultEncoder.COLUMNS.stream(), names.stream().map(this::heading))
                .toList();
    }

    /** A missing value is empty, and tags are a JSON list. */
    public static String spell(@Nullable Object value) {
        if (value instanceof List<?> tags) {
            return tags.stream()
                    .map(tag -> '"' + new String(JsonStringEncoder.getInstance().quoteAsString(tag.toString())) + '"')
                    .collect(Collectors.joining(",", "[", "]"));
        }
        return value == null ? "" : value.toString();
    }
}
