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
    TAGS,
    /**
     * An {@code Instant}, kept to the microsecond. The other times and dates of {@code java.time} are taken too, as is text that
     * {@link Times} can read in only one way. Those that have no zone are in UTC.
     */
    TIME,
    /** No type yet, as every value so far is missing. The first value sets it. */
    UNKNOWN
}
