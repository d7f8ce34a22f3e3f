package dev.amphib;

/** The kinds of value, each with the class in which Amphib returns it. */
public enum AttributeType {
    /** A {@code Long}. Smaller integers are taken too. */
    INTEGER,
    /** A {@code Double}. Integers are taken too, a {@code Float} by its decimal spelling, and NaN as missing. */
    FLOAT,
    /** A {@code Boolean}. */
    BOOLEAN,
    /** A {@code String}. Other text, a {@code UUID} and an enum constant are taken too. */
    TEXT,
    /** A {@code List<String>}. Any collection of text is taken. */
    TAGS
}
