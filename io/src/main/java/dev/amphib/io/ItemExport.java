package dev.amphib.io;

import dev.amphib.Condition;
import dev.amphib.Item;
import dev.amphib.Metric;
import dev.amphib.Searchable;
import dev.amphib.io.internal.export.Export;
import dev.amphib.io.internal.export.ExportSchema;
import dev.amphib.io.internal.source.WholeIds;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ConcurrentModificationException;
import java.util.Optional;
import java.util.stream.Stream;

/** Writes items to a file, from which {@link VectorFile} reads back the same ids, vectors, values and types. */
public final class ItemExport {
    private ItemExport() {}

    /**
     * Writes the items of one state that pass a condition, and returns how many there were. The file's name must end in {@code .parquet},
     * {@code .jsonl} or {@code .csv}, and it appears only once it is whole. The last two get a small file beside them, with {@code
     * .schema} added to the name, which holds the types and the metric. Ids are written as integers if all of them are.
     */
    public static long write(Searchable items, Condition condition, Path file) {
        while (true) {
            ExportSchema schema = ExportSchema.of(items.metric(), items.attributeTypes());
            boolean hasIntegerIds = WholeIds.allPass(items, ItemExport::isLong);
            try (Stream<Item> stream = items.items(condition)) {
                // Otherwise the types may not be those of the stream's state.
                if (schema.types().equals(items.attributeTypes())) {
                    return Export.write(
                            stream.map(item -> checked(item, hasIntegerIds)).iterator(), schema, hasIntegerIds, file);
                }
            } catch (ConcurrentModificationException e) {
                // An id that is no integer has arrived, so it starts again.
            }
        }
    }

    private static Item checked(Item item, boolean hasIntegerIds) {
        if (hasIntegerIds && !isLong(item.id())) {
            throw new ConcurrentModificationException();
        }
        return item;
    }

    private static boolean isLong(String id) {
        return WholeIds.isInteger(id)
                && id.length() <= Long.toString(Long.MIN_VALUE).length()
                && Long.toString(new BigInteger(id).longValue()).equals(id);
    }

    /** The metric of the items that a file was exported from, if it is an export. */
    public static Optional<Metric> metricOf(Path file) {
        return Optional.ofNullable(ExportSchema.find(file)).map(ExportSchema::metric);
    }
}
