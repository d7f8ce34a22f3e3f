package dev.amphib.internal.catalogue;

import dev.amphib.AttributeType;
import dev.amphib.internal.filter.Binding;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.format.AttributeColumn;
import dev.amphib.internal.format.AttributeTable;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.runtime.Idle;
import dev.amphib.internal.search.IndexSearch;
import dev.amphib.internal.search.OutlineFrame;
import dev.amphib.internal.search.Outlines;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An index file within a catalogue. */
final class Segment implements Part {
    /** So rewriting segments of one size takes at most about this part of a thread's time. */
    private static final int REST_PER_MAKING = 8;
    /** Time for about so many more writes of its size. */
    private static final int SETTLING_PER_MAKING = 4;

    final long number;
    final IndexFile file;
    final Idle<IndexSearch> searches;
    final @Nullable OutlineFrame frame;

    private final Usage usage = new Usage();

    private final Holders holders;
    private final long restedAt;
    private final long settledAt;

    Segment(long number, Path path) {
        this(number, path, 0);
    }

    Segment(long number, Path path, long makingNanos) {
        this.restedAt = System.nanoTime() + REST_PER_MAKING * makingNanos;
        this.settledAt = System.nanoTime() + SETTLING_PER_MAKING * makingNanos;
        this.number = number;
        this.file = IndexFile.open(path);
        this.frame = OutlineFrame.of(file.graph());
        // Made now, so that no search has to wait for them.
        Outlines outlines = frame == null ? null : outlinesOf(file, frame);
        this.searches = new Idle<>(() -> new IndexSearch(file, null, outlines));
        this.holders = new Holders(file::close);
    }

    private static @Nullable Outlines outlinesOf(IndexFile file, OutlineFrame frame) {
        try {
            return file.guarded(() -> Optional.ofNullable(Outlines.of(file.graph(), frame)))
                    .orElse(null);
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    int rows() {
        return file.header().shape().rows();
    }

    /** Whether it has served for several times as long as it took to make. */
    boolean isRested() {
        return System.nanoTime() - restedAt >= 0;
    }

    /** Whether it has no graph and is so new that more like it may be about to follow, to be merged in one go. */
    boolean isSettling() {
        return isScanned() && System.nanoTime() - settledAt < 0;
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

    @Override
    public int rowOf(String id, int count) {
        return file.rowOf(id);
    }

    @Override
    public String id(int row) {
        return file.id(row);
    }

    @Override
    public void read(int row, float[] into) {
        file.readVector(row, into);
    }

    @Override
    public Map<String, Object> attributes(int row, @Nullable List<String> names) {
        return file.attributesOf(row, names);
    }

    @Override
    public boolean hasLargeInteger(String name, int count) {
        AttributeTable table = file.attributes();
        AttributeColumn column = table == null ? null : table.column(name);
        return column != null
                && column.end() > 1
                && file.guarded(() ->
                        Part.isLargeInteger(column.value(1)) || Part.isLargeInteger(column.value(column.end() - 1)));
    }

    @Override
    public Holders holders() {
        return holders;
    }

    @Override
    public Usage usage() {
        return usage;
    }

    @Override
    public boolean isScanned() {
        return !file.graph().hasEdges();
    }
}
