package dev.amphib.io.internal.attributes;

import java.util.List;

/**
 * One value as a file has it.
 *
 * @param texts its spelling, or a list's items
 */
public record Cell(Kind kind, List<String> texts) {
    /** What the format says of a value. */
    public enum Kind {
        /** Nothing, as in CSV. */
        UNTYPED,
        TEXT,
        INTEGER,
        FLOAT,
        BOOLEAN,
        TAGS,
        /** A value that is said to be missing, where a row could also leave it out. */
        NULL,
        /** Something that no attribute can hold, such as a vector. */
        OTHER
    }

    public static final Cell OTHER = new Cell(Kind.OTHER, List.of(""));

    public static final Cell NULL = new Cell(Kind.NULL, List.of(""));

    public static Cell of(Kind kind, String text) {
        return new Cell(kind, List.of(text));
    }

    String text() {
        return kind == Kind.TAGS ? texts.toString() : texts.getFirst();
    }
}
