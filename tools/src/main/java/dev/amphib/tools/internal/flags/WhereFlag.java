package dev.amphib.tools.internal.flags;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Condition;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

    /** The attribute that a flag names, in any letter case. */
    public static String attributeNamed(String flag, String given, Map<String, AttributeType> attributes) {
        return find(given, attributes)
                .orElseThrow(() -> new IllegalArgumentException(
                        flag + " names \"" + given + "\", which is no attribute. " + list(attributes)));
    }

    public static Optional<String> find(String given, Map<String, AttributeType> attributes) {
        List<String> alike = attributes.keySet().stream()
                .filter(given.strip()::equalsIgnoreCase)
                .toList();
        return attributes.containsKey(given)
                ? Optional.of(given)
                : alike.stream().filter(_ -> alike.size() == 1).findFirst();
    }

    /** A bad condition is bad usage. With none, every item passes. */
    public Condition checked(Searchable items) {
        Map<String, AttributeType> attributes = items.attributeTypes();
        try {
            Condition condition =
                    Condition.allOf(texts.stream().map(Condition::parse).toList());
            return items.count() == 0 ? condition : condition.check(attributes);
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
        return isGiven() ? options.where(checked(index)) : options;
    }
}
