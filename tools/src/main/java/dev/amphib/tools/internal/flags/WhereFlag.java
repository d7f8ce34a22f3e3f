package dev.amphib.tools.internal.flags;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Condition;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Option;

/** A condition on the attributes. */
public final class WhereFlag {
    private static final int MOST_LISTED = 50;

    @Option(
            names = "--where",
            paramLabel = "CONDITION",
            description =
                    "Only rows that pass this, written as in SQL: \"price < 20 AND 'sale' IN tags\". May be repeated.")
    private List<String> texts = new ArrayList<>();

    public boolean isGiven() {
        return !texts.isEmpty();
    }

    public static String list(Map<String, AttributeType> attributes) {
        return attributes.isEmpty()
                ? "There are no attributes"
                : "The attributes are "
                        + attributes.keySet().stream()
                                .limit(MOST_LISTED)
                                .map(name -> '"' + name + '"')
                                .collect(Collectors.joining(", "));
    }

    /** A bad condition is bad usage. */
    public Condition checked(Map<String, AttributeType> attributes) {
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

    public SearchOptions applyTo(SearchOptions options, Searchable index) {
        return isGiven() ? options.where(checked(index.attributeTypes())) : options;
    }
}
