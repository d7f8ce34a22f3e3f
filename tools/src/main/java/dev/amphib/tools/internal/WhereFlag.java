package dev.amphib.tools.internal;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Condition;
import dev.amphib.SearchOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Option;

/** A condition on the attributes. */
final class WhereFlag {
    private static final int MOST_LISTED = 50;

    @Option(
            names = "--where",
            paramLabel = "CONDITION",
            description =
                    "Only rows that pass this, written as in SQL: \"price < 20 AND 'sale' IN tags\". May be repeated.")
    private List<String> texts = new ArrayList<>();

    boolean isGiven() {
        return !texts.isEmpty();
    }

    static String list(Map<String, AttributeType> attributes) {
        return attributes.isEmpty()
                ? "There are no attributes"
                : "The attributes are "
                        + attributes.keySet().stream()
                                .limit(MOST_LISTED)
                                .map(name -> '"' + name + '"')
                                .collect(Collectors.joining(", "));
    }

    /** A bad condition is bad usage. */
    Condition checked(Map<String, AttributeType> attributes) {
        try {
            return Condition.allOf(texts.stream().map(Condition::parse).toList())
                    .check(attributes);
        } catch (AmphibException e) {
            throw new IllegalArgumentException(
                    e.getMessage() + "\n"
                            + (e.getMessage().matches("(?s).*(The attributes are|There are no attributes).*")
                                    ? "Mend --where"
                                    : list(attributes)),
                    e);
        }
    }

    SearchOptions applyTo(SearchOptions options, Searched index) {
        return isGiven() ? options.where(checked(index.attributes())) : options;
    }
}
