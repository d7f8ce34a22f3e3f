package dev.amphib.springai;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Catalogue;
import dev.amphib.Condition;
import dev.amphib.Ids;
import dev.amphib.Item;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The members of a list in the metadata, as the tags of an attribute of their own. Stored folders rest on this form. */
final class Members {
    private Members() {}

    static String attributeOf(String key) {
        return "members:" + key;
    }

    /** A tag starts with its kind, so that 1 and "1" differ. */
    static String tagOf(Object member) {
        Field field = Field.of("", member);
        return field.attribute() + field.value();
    }

    /** What is no list has none. */
    static List<String> tagsOf(JsonNode value) {
        return !value.isArray()
                ? List.of()
                : value.valueStream()
                        .filter(member -> member.isValueNode() && !member.isNull())
                        .map(member -> tagOf(
                                member.isNumber()
                                        ? member.numberValue()
                                        : member.isBoolean() ? (Object) member.booleanValue() : member.asString()))
                        .toList();
    }

    /** Earlier releases kept a list only in its document's JSON. */
    static void addToOlderDocuments(Catalogue catalogue, boolean isReadOnly) {
        Set<String> known = catalogue.attributeTypes().keySet();
        for (String key : known.stream()
                .filter(name -> name.startsWith(Field.OTHER))
                .map(name -> name.substring(Field.OTHER.length()))
                .toList()) {
            Condition hasKey = Condition.not(Condition.isNull(Field.OTHER + key));
            List<String> ids;
            try (Stream<Item> older = catalogue.items(
                    known.contains(attributeOf(key)) ? hasKey.and(Condition.isNull(attributeOf(key))) : hasKey)) {
                ids = older.map(Item::id).toList();
            }
            if (ids.isEmpty()) {
                continue;
            }
            if (isReadOnly) {
                throw new IllegalStateException(
                        "the lists in \"" + key
                                + "\" are from an earlier release, and cannot be filtered yet. Open the store once for writing");
            }
            catalogue.updateAll(
                    Ids.of(ids), Attributes.of(ids.size(), Map.of(attributeOf(key), AttributeType.TAGS), row -> {
                        Object document = catalogue
                                .get(ids.get(row))
                                .orElseThrow()
                                .attributes()
                                .get(Records.DOCUMENT);
                        return Map.of(
                                attributeOf(key),
                                tagsOf(Records.JSON
                                        .readTree(String.valueOf(document))
                                        .path("metadata")
                                        .path(key)));
                    }));
        }
    }
}
