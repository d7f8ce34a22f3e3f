package dev.amphib.io.internal.attributes;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.source.Choices;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Spool;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Collects rows of cells in scratch files.
 *
 * <pre>
 * cells:  for each, int column, int kind, int count, then that many texts, each an int length and UTF-8
 * rows:   for each, longs: where its cells end, its place in the input, and how blank it is
 * </pre>
 */
public final class CellTable {
    /** A row of separators alone, which may be a gap or a row with every value missing. */
    public static final int NO_VALUES = 1;

    public static final int EMPTY_LINE = 2;

    private static final int MAX_COLUMNS = 100_000;
    private static final List<Cell.Kind> KINDS = List.of(Cell.Kind.values());
    private static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(LITTLE_ENDIAN);

    private final Source source;
    private final String unit;
    private final Spool cells;
    private final Spool rows;
    private final List<String> names = new ArrayList<>();
    private final Map<String, Integer> numbers = new HashMap<>();
    private final Map<Integer, Cell.Kind> declared = new HashMap<>();
    private MemorySegment mappedCells = MemorySegment.NULL;
    private MemorySegment mappedRows = MemorySegment.NULL;
    private boolean hasSemicolons;
    private boolean hasOptionalKeys;
    private int size;
    private @Nullable String firstShortRow;
    private int firstShortAt;

    /** The unit is what messages count: "line" or "row". */
    public CellTable(Source source, String unit) throws IOException {
        this.source = source;
        this.unit = unit;
        this.cells = source.spool();
        this.rows = source.spool();
    }

    /** Whether the user's choices take in a column. One that could hold the ids is taken in regardless. */
    public static boolean isWanted(Source source, String name) {
        Choices choices = source.choices();
        return Names.find(choices.skippedColumns, name) < 0
                && (choices.keptColumns.isEmpty()
                        || choices.keeps(name)
                        || Names.suggestsIds(name)
                        || name.equalsIgnoreCase(choices.idColumn));
    }

    /** The number of a column, which is added if it is new. */
    public int column(String name) {
        return numbers.computeIfAbsent(name, _ -> {
            if (names.size() == MAX_COLUMNS) {
                throw source.fault("has more than " + MAX_COLUMNS + " columns, the limit on attributes");
            }
            names.add(name);
            return names.size() - 1;
        });
    }

    /** Gives a column the type that it has if it proves to have no values. */
    public void declare(int column, Cell.Kind kind) {
        declared.put(column, kind);
    }

    /** Files with this separator come from places where a point may group thousands. */
    public void noteSemicolons() {
        hasSemicolons = true;
    }

    /** Says that each row names its own columns, as in JSON. */
    public void noteOptionalKeys() {
        hasOptionalKeys = true;
    }

    boolean hasOptionalKeys() {
        return hasOptionalKeys;
    }

    public void add(int column, Cell cell) throws IOException {
        cells.room(3 * Integer.BYTES)
                .putInt(column)
                .putInt(KINDS.indexOf(cell.kind()))
                .putInt(cell.texts().size());
        for (String text : cell.texts()) {
            byte[] bytes = text.getBytes(UTF_8);
            if (text.indexOf('?') < 0 && new String(bytes, ISO_8859_1).indexOf('?') >= 0) {
                throw source.fault("column " + Names.quote(names.get(column))
                        + " has text that is not valid Unicode, in record " + (size + 1));
            }
            cells.room(Integer.BYTES).putInt(bytes.length);
            cells.put(bytes);
        }
    }

    /** The blankness is 0, {@link #NO_VALUES} or {@link #EMPTY_LINE}. */
    public void endRow(long place, int blankness) {
        source.checkShape(++size, 1);
        rows.room(3 * Long.BYTES).putLong(cells.size()).putLong(place).putLong(blankness);
    }

    /** Says that the row under way ends before some of the columns. */
    public void noteShortRow(long place, int found, int expected) {
        if (firstShortRow == null) {
            firstShortRow = unit + " " + place + " has " + found + " of the " + expected
                    + " cells, so it may be cut short. Give each empty cell its separator";
            firstShortAt = size;
        }
    }

    void refuseShortRows() {
        if (firstShortRow != null) {
            throw source.fault(firstShortRow);
        }
    }

    /** Ends the adding, and allows the reading. Some writers leave out the empty cells at a row's end, but not in the last row alone. */
    public CellTable finish() throws IOException {
        if (firstShortAt == size - 1) {
            refuseShortRows();
        }
        mappedCells = cells.map();
        mappedRows = rows.map();
        return this;
    }

    public int size() {
        return size;
    }

    public List<String> names() {
        return names;
    }

    Cell.Kind declaredKind(int column) {
        return declared.getOrDefault(column, Cell.Kind.TEXT);
    }

    boolean hasSemicolons() {
        return hasSemicolons;
    }

    String unit() {
        return unit;
    }

    long place(int row) {
        return mappedRows.getAtIndex(Element.LONG, 3L * row + 1);
    }

    String placeOf(int row) {
        return unit + " " + place(row);
    }

    int blankness(int row) {
        return (int) mappedRows.getAtIndex(Element.LONG, 3L * row + 2);
    }

    /** A row's cells by column. */
    Map<Integer, Cell> row(int row) {
        Map<Integer, Cell> found = new LinkedHashMap<>();
        try {
            long at = row == 0 ? 0 : mappedRows.getAtIndex(Element.LONG, 3L * row - 3);
            for (long end = mappedRows.getAtIndex(Element.LONG, 3L * row); at < end; ) {
                int column = mappedCells.get(INT, at);
                Cell.Kind kind = KINDS.get(mappedCells.get(INT, at + Integer.BYTES));
                String[] texts = new String[mappedCells.get(INT, at + 2 * Integer.BYTES)];
                at += 3 * Integer.BYTES;
                for (int i = 0; i < texts.length; i++) {
                    int length = mappedCells.get(INT, at);
                    texts[i] = new String(
                            mappedCells.asSlice(at + Integer.BYTES, length).toArray(ValueLayout.JAVA_BYTE), UTF_8);
                    at += Integer.BYTES + length;
                }
                if (found.put(column, new Cell(kind, List.of(texts))) != null) {
                    throw source.fault(placeOf(row) + " repeats the field " + Names.quote(names.get(column)));
                }
            }
        } catch (IllegalStateException e) {
            throw source.explain(e);
        }
        return found;
    }
}
