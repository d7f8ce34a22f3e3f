package dev.amphib.internal.store.column;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.table.AttributeColumn;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.util.Dates;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One generation of an attribute, in a segment's own file or in one beside it. Thread-safe. */
public final class StoredColumn {
    /** @param isChronological whether every text is a time, and none is earlier than the one before it */
    private record Survey(int clues, boolean isChronological) {}

    private final AttributeTable table;
    private final AttributeColumn column;
    private final @Nullable ColumnFile file;
    private volatile @Nullable Survey survey;

    StoredColumn(AttributeTable table, AttributeColumn column, @Nullable ColumnFile file) {
        this.table = table;
        this.column = column;
        this.file = file;
    }

    public AttributeTable table() {
        return table;
    }

    public AttributeColumn column() {
        return column;
    }

    /** Null for the segment's own. */
    public @Nullable ColumnFile file() {
        return file;
    }

    /** What its file calls it. */
    public String name() {
        return column.layout().name();
    }

    public AttributeType type() {
        return column.end() == 1 ? AttributeType.UNKNOWN : column.layout().type();
    }

    /** A slot's code, unless it holds tags. */
    public int code(int slot) {
        return table.code(column, slot);
    }

    /** Whether any row lacks a value. */
    public boolean hasGaps() {
        return column.layout().sparse() || column.start(1) > 0;
    }

    int dateClues() {
        return survey().clues();
    }

    /** Whether its texts sort as the times that they spell do. */
    public boolean isChronological() {
        return survey().isChronological();
    }

    private Survey survey() {
        Survey known = survey;
        if (known == null) {
            int clues = 0;
            Instant last = Instant.MIN;
            for (int code = 1; type() == AttributeType.TEXT && code < column.end(); code++) {
                String text = (String) column.value(code);
                clues |= Dates.cluesOf(text);
                Instant time = last == null || clues != Dates.ANY_TIME ? null : Dates.parse(text, true);
                last = time == null || last == null || time.isBefore(last) ? null : time;
            }
            known = new Survey(clues, last != null);
            survey = known;
        }
        return known;
    }
}
