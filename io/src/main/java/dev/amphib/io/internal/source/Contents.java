package dev.amphib.io.internal.source;

import dev.amphib.Ids;
import org.jspecify.annotations.Nullable;

/** What a reader found. */
public record Contents(
        Matrix matrix, @Nullable Ids ids, @Nullable String metric, boolean hasTruth) {
    public static Contents of(Matrix matrix) {
        return new Contents(matrix, null, null, false);
    }
}
