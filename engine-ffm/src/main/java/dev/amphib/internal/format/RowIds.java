package dev.amphib.internal.format;

import java.nio.file.Path;

/** The ids of some rows. */
public interface RowIds {
    String id(int row);

    /** Throws a NumberFormatException if the id is not an integer. */
    long longId(int row);

    /** What error messages call the rows. */
    Path path();
}
