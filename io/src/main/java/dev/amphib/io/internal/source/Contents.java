package dev.amphib.io.internal.source;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import org.jspecify.annotations.Nullable;

/** What a reader found. */
public record Contents(
        Matrix matrix,
        @Nullable Ids ids,
        @Nullable String metric,
        boolean hasTruth,
        @Nullable Attributes attributes) {
    public Contents(Matrix matrix, @Nullable Ids ids, @Nullable String metric, boolean hasTruth) {
        this(matrix, ids, metric, hasTruth, null);
    }

    public Contents with(Attributes kept) {
        return new Contents(matrix, ids, metric, hasTruth, kept);
    }

    public static Contents of(Matrix matrix) {
        return new Contents(matrix, null, null, false);
    }
}
