package dev.amphib.internal.catalogue.update;

import dev.amphib.AttributeType;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.util.Bitmap;
import java.util.Collection;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Folds the heaviest patches into new columns, and changes no value. A patched row costs a filter several times what a stored one
 * does, and takes heap, but a new column costs as much as all the segment's rows.
 */
public record PatchCompaction(View view) implements BulkUpdate {
    /** Patches are folded once they take so many bytes for each row that the buffer may hold. */
    private static final int WEIGHT_PER_BUFFER_ROW = 64;

    /** Updates wait at so many times that. */
    private static final int MOST_BEHIND = 8;

    /** A patch is also folded once it covers one row in so many, unless it is tiny. */
    private static final int ROWS_PER_PATCHED = 32;

    private static long dueWeight(Schema schema) {
        return (long) WEIGHT_PER_BUFFER_ROW * schema.bufferRows();
    }

    /** Whether so many changes to a segment are better stored than patched. */
    static boolean isTooLarge(Schema schema, LeafReader reader, int rows, long weight) {
        return weight > dueWeight(schema) || rows > Math.max(reader.rows(), schema.bufferRows()) / ROWS_PER_PATCHED;
    }

    public static boolean hasRoom(View view) {
        return view.patchWeight() < MOST_BEHIND * dueWeight(view.schema());
    }

    public boolean isDue() {
        return IntStream.range(0, view.segments().size())
                .anyMatch(segment -> !rewritten(segment, 0).isEmpty());
    }

    @Override
    public String name() {
        return view.name().toString();
    }

    @Override
    public Map<String, AttributeType> types() {
        return Map.of();
    }

    @Override
    public Bitmap rowsIn(int segment) {
        return Bitmap.NONE;
    }

    /** Patches of half the mean weight or more are at least half of the whole. */
    @Override
    public Collection<String> rewritten(int segment, int changed) {
        LeafReader reader = view.segments().get(segment);
        long weight = view.patchWeight();
        long patches = view.segments().stream()
                .mapToLong(each -> each.columns().patches().size())
                .sum();
        return reader.columns().patches().entrySet().stream()
                .filter(patch -> isTooLarge(
                        view.schema(),
                        reader,
                        patch.getValue().size(),
                        2 * patches * patch.getValue().weight() >= weight ? weight : 0))
                .map(Map.Entry::getKey)
                .toList();
    }

    @Override
    public @Nullable Map<String, @Nullable Object> changeOf(int row, Function<String, @Nullable Object> values) {
        return null;
    }
}
