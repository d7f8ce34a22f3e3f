package dev.amphib.io.internal.attributes;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Times;
import dev.amphib.io.internal.source.Choices;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cells as attributes: it settles each column's type, and refuses a cell that does not fit it. */
public final class TypedTable implements Attributes {
    private record Column(String name, AttributeType type, boolean isChosen, boolean decimalComma, boolean dayFirst) {}

    private final Source source;
    private final CellTable cells;
    private final Map<Integer, Column> columns = new LinkedHashMap<>();
    private final Map<String, AttributeType> types = new LinkedHashMap<>();

    /** Takes only the columns that the user keeps. */
    public static TypedTable ofKept(Source source, CellTable cells) {
        return new TypedTable(source, cells, _ -> true).checked();
    }

    /** Takes the columns that the user keeps, or else all but those to ignore. */
    public TypedTable(Source source, CellTable cells, IntPredicate ignored) {
        this.source = source;
        this.cells = cells;
        Choices choices = source.choices();
        List<String> names = cells.names();
        List<String> absent = choices.keptColumns.stream()
                .filter(kept -> names.stream().noneMatch(name -> Choices.covers(kept, name)))
                .toList();
        absent.forEach(this::allowAbsent);
        Set<Integer> times = IntStream.range(0, names.size())
                .filter(column -> choices.typeOf(names.get(column)) == AttributeType.TIME)
                .boxed()
                .collect(Collectors.toSet());
        Map<Integer, ColumnSurvey> surveys = new LinkedHashMap<>();
        for (int column = 0; column < names.size(); column++) {
            if (choices.keptColumns.isEmpty()
                    ? !ignored.test(column) && CellTable.isWanted(source, names.get(column))
                    : choices.keeps(names.get(column))) {
                surveys.put(column, new ColumnSurvey(names.get(column)));
            }
        }
        IntStream.range(0, cells.size())
                .forEach(row -> cells.row(row).forEach((column, cell) -> {
                    ColumnSurvey survey = surveys.get(column);
                    if (survey != null) {
                        survey.add(cell, cells.hasSemicolons(), () -> placeOf(row));
                        if (times.contains(column)) {
                            survey.addTime(cell, () -> placeOf(row));
                        }
                    }
                }));
        Set<Boolean> marks = surveys.values().stream()
                .map(ColumnSurvey::decimalComma)
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
        surveys.forEach((column, survey) ->
                settle(column, survey, marks.size() == 1 ? marks.iterator().next() : null));
        absent.stream()
                .filter(kept -> !choices.known.containsKey(choices.knownName(kept))
                        && choices.known.keySet().stream().noneMatch(name -> Choices.covers(kept, name)))
                .forEach(kept -> types.put(kept, Objects.requireNonNullElse(choices.typeOf(kept), AttributeType.TEXT)));
    }

    /** Refuses any cell that does not fit its column. */
    public TypedTable checked() {
        IntStream.range(0, cells.size()).forEach(this::get);
        return this;
    }

    /** Items that leave out their missing values may all lack one, but a name that is nearly another's is a slip. */
    private void allowAbsent(String kept) {
        if (source.choices().mayLack(kept)) {
            return;
        }
        if (!cells.hasOptionalKeys()
                || !source.choices().keepsRowNumbers
                || cells.names().stream().anyMatch(name -> Names.areClose(name, kept))) {
            throw source.fault("has no column " + Names.quote(kept) + " to keep; it has " + Names.list(cells.names()));
        }
        source.note("warning: no row has " + Names.quote(kept));
    }

    private void settle(int number, ColumnSurvey survey, @Nullable Boolean commaElsewhere) {
        Choices choices = source.choices();
        String name = cells.names().get(number);
        AttributeType chosen = choices.typeOf(name);
        if (survey.isUnusable() && chosen == null) {
            if (Names.find(choices.keptColumns, name) >= 0 && choices.asksToKeep(name)) {
                throw source.fault("column " + Names.quote(name)
                        + " cannot be kept: an attribute is a number, a boolean, text or a list of text");
            }
            source.note("column " + Names.quote(name) + " cannot be an attribute, and is left out");
            return;
        }
        Boolean comma = survey.decimalComma() != null
                ? survey.decimalComma()
                : choices.decimalComma != null ? choices.decimalComma : commaElsewhere;
        AttributeType type = chosen != null ? chosen : survey.type(comma != null && comma, cells.declaredKind(number));
        if (comma == null && survey.doubt() != null && (type == AttributeType.INTEGER || type == AttributeType.FLOAT)) {
            throw source.fault(survey.doubt()
                    + " could mark decimals or thousands. Say which with --decimal comma or --decimal point");
        }
        // pandas writes 12 as 12.0 in a column that has gaps, which must not turn a catalogue's integers into floats.
        if (chosen == null
                && type == AttributeType.FLOAT
                && choices.known.get(choices.knownName(name)) == AttributeType.INTEGER
                && isWhole(number, comma != null && comma)) {
            type = AttributeType.INTEGER;
            chosen = type;
        }
        String stored = cells.names().contains(choices.knownName(name)) ? name : choices.knownName(name);
        types.put(stored, type);
        if (survey.isEmpty() && chosen == null) {
            // NULL among nothing else is no text, and must not fix the attribute's type.
            return;
        }
        String marker = survey.marker();
        if (type == AttributeType.TEXT && marker != null) {
            source.note(Names.quote(marker) + " in column " + Names.quote(name)
                    + " is text; only an empty cell is missing there");
        }
        boolean dayFirst =
                type != AttributeType.TIME || (choices.dayFirst != null ? choices.dayFirst : survey.dayFirst(source));
        columns.put(number, new Column(stored, type, chosen != null, comma != null && comma, dayFirst));
    }

    private boolean isWhole(int number, boolean comma) {
        Column integers = new Column("", AttributeType.INTEGER, true, comma, false);
        return IntStream.range(0, cells.size())
                .mapToObj(row -> cells.row(row).get(number))
                .allMatch(cell -> cell == null || isMissing(cell, integers) || convert(cell, integers) != null);
    }

    @Override
    public int size() {
        return cells.size();
    }

    @Override
    public Map<String, AttributeType> types() {
        return Collections.unmodifiableMap(types);
    }

    @Override
    public Map<String, ?> get(int row) {
        Map<String, Object> values = new LinkedHashMap<>();
        cells.row(row).forEach((number, cell) -> {
            Column column = columns.get(number);
            if (column != null && !isMissing(cell, column)) {
                Object value = convert(cell, column);
                if (value == null) {
                    throw source.fault(placeOf(row) + ", column " + Names.quote(column.name()) + ": "
                            + Names.quote(cell.text())
                            + (column.isChosen()
                                    ? " cannot be read as "
                                    : " is unlike the rest of the column, whose type is ")
                            + column.type().name().toLowerCase(Locale.ROOT)
                            + (column.type() == AttributeType.TIME
                                    ? ". Write a time as 2026-01-20 11:00+01:00, as pandas does with date_format=\"iso\""
                                    : "")
                            + (column.isChosen()
                                    ? ""
                                    : ". Mend it, or read the column as text with --type " + column.name() + "=text"));
                }
                values.put(column.name(), value);
            }
        });
        return values;
    }

    /** The same, with a null for each value that the row says is missing: an empty cell of a table, or a null in JSON. */
    public Map<String, ?> getWithNulls(int row) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>(get(row));
        if (values.size() < types.size()) {
            (cells.hasOptionalKeys()
                            ? cells.row(row).keySet().stream()
                                    .map(cells.names()::get)
                                    .map(source.choices()::knownName)
                            : types.keySet().stream())
                    .filter(types::containsKey)
                    .forEach(name -> values.putIfAbsent(name, null));
        }
        return values;
    }

    private static boolean isMissing(Cell cell, Column column) {
        if (cell.kind() == Cell.Kind.NULL
                || (column.type() != AttributeType.TEXT && Spellings.isPlainInteger(cell.text()))) {
            return cell.kind() == Cell.Kind.NULL;
        }
        if (cell.kind() != Cell.Kind.UNTYPED
                && !(cell.kind() == Cell.Kind.TEXT && column.isChosen() && column.type() != AttributeType.TEXT)) {
            return false;
        }
        return column.type() == AttributeType.TEXT ? cell.text().equals("\\N") : Spellings.isMissing(cell.text());
    }

    /** Null if it does not fit. A cell that has a type is read as another only if the user says so. */
    private static @Nullable Object convert(Cell cell, Column column) {
        Cell.Kind kind = cell.kind();
        boolean mayParse = kind == Cell.Kind.UNTYPED || (column.isChosen() && kind != Cell.Kind.OTHER);
        boolean comma = column.decimalComma() && kind == Cell.Kind.UNTYPED;
        String text = cell.text();
        return switch (column.type()) {
            case TIME -> Times.parse(text, column.dayFirst()).orElse(null);
            case UNKNOWN -> null;
            case TEXT -> (mayParse || kind == Cell.Kind.TEXT) ? text : null;
            case BOOLEAN -> (mayParse || kind == Cell.Kind.BOOLEAN) ? Spellings.truth(text, column.isChosen()) : null;
            case TAGS ->
                kind == Cell.Kind.TAGS
                        ? cell.texts()
                        : !mayParse ? null : column.isChosen() ? Spellings.tags(text) : Spellings.list(text);
            case INTEGER -> (mayParse || kind == Cell.Kind.INTEGER) ? toInteger(text, comma) : null;
            case FLOAT ->
                (mayParse || kind == Cell.Kind.INTEGER || kind == Cell.Kind.FLOAT)
                        ? toFloat(text, comma, column.isChosen())
                        : null;
        };
    }

    private static @Nullable Long toInteger(String text, boolean comma) {
        return Spellings.isPlainInteger(text)
                ? Long.valueOf(text)
                : Spellings.integer(text.replaceFirst(comma ? ",0*$" : "\\.0*$", ""), comma);
    }

    /** An integer is rounded only if the user says so. */
    private static @Nullable Double toFloat(String text, boolean comma, boolean mayRound) {
        double value = Spellings.number(text, comma);
        Long whole = (mayRound || Math.abs(value) < 0x1p53) ? null : Spellings.integer(text, comma);
        return (Double.isNaN(value)
                        || (whole != null && new BigDecimal(value).compareTo(BigDecimal.valueOf(whole)) != 0))
                ? null
                : value;
    }

    @Override
    public String name() {
        return source.name();
    }

    @Override
    public String placeOf(int row) {
        return cells.placeOf(row);
    }
}
