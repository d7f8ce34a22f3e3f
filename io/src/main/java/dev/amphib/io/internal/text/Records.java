package dev.amphib.io.internal.text;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of a table, in order. */
public interface Records {
    /** The next row, or null at the end. */
    @Nullable
    Row next() throws IOException;
}
