package dev.amphib.internal.view;

import dev.amphib.AttributeType;
import dev.amphib.internal.filter.Binding;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.search.Leaf;
import dev.amphib.internal.search.ProjectionAxes;
import dev.amphib.internal.search.Projections;
import dev.amphib.internal.table.AttributeColumn;
import dev.amphib.internal.table.AttributeTable;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An index file within a catalogue. */
public final class Segment extends Leaf {

    public final long number;
    public final IndexFile file;
    final @Nullable ProjectionAxes axes;

    private Segment(long number, IndexFile file, @Nullable ProjectionAxes axes) {
        // Projected now, so that no search has to wait for it.
        super(file, axes == null ? null : Projections.of(file.graph(), axes), null, file::close);
        this.number = number;
        this.file = file;
        this.axes = axes;
    }

    /** Opens a segment that its caller holds. */
    public static Segment open(long number, Path path) {
        IndexFile file = IndexFile.open(path);
        try {
            return file.guarded(() -> new Segment(number, file, ProjectionAxes.of(file.graph())));
        } catch (RuntimeException | Error e) {
            file.close();
            throw e;
        }
    }

    public int rows() {
        return file.header().shape().rows();
    }

    /** The attributes that any row has. */
    Map<String, AttributeType> presentTypes() {
        Map<String, AttributeType> types = new LinkedHashMap<>();
        AttributeTable table = file.attributes();
        for (AttributeColumn column : table == null ? List.<AttributeColumn>of() : table.columns()) {
            if (column.layout().distinct() > 0) {
                types.put(column.layout().name(), column.layout().type());
            }
        }
        return types;
    }

    /** Hands over the rows that pass a checked condition. */
    void forEachPassing(Expression condition, IntConsumer sink) {
        AttributeTable table = file.attributes();
        if (table == null) {
            IntStream.range(0, condition.holds(_ -> null) ? rows() : 0).forEach(sink);
            return;
        }
        file.guarded(() -> Binding.of(condition, table).list(new int[1 << 10], (slots, count) -> {
            Arrays.stream(slots, 0, count).map(table::rowOf).forEach(sink);
            return true;
        }));
    }
}
