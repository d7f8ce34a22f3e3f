package dev.amphib.io.internal.text;

import dev.amphib.io.internal.source.Choices;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Role;
import dev.amphib.io.internal.source.Source;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Decides which columns of a table hold the values and which the ids, and asks rather than guess. */
final class Columns {
    private static final Pattern PANDAS_INDEX = Pattern.compile("(?i)|unnamed: ?\\d+|index|__index_level_0__");

    private enum Kind {
        NUMBER,
        LIST,
        TEXT,
        INDEX,
        UNUSED
    }

    private final Source source;
    private final Choices choices;
    private final Preamble preamble;
    private final boolean isTyped;
    private final Kind[] kinds;
    private final int id;
    private final int list;
    private final int[] values;

    /** @param isTyped whether the format marks its text and its lists, which makes ids amid values unlikely */
    Columns(Source source, Preamble preamble, boolean wordsFirst, boolean isTyped) {
        this.source = source;
        this.choices = source.choices();
        this.preamble = preamble;
        this.isTyped = isTyped;
        this.kinds = IntStream.range(0, preamble.width()).mapToObj(this::kindOf).toArray(Kind[]::new);
        if (wordsFirst) {
            kinds[0] = Kind.TEXT;
        }
        choices.skippedColumns.forEach(name -> kinds[find(name)] = Kind.UNUSED);
        choices.includedColumns.forEach(name -> kinds[find(name)] = Kind.NUMBER);
        choices.keptColumns.stream()
                .filter(name -> Names.isOnlyKept(source, name) && isPresent(name))
                .forEach(name -> kinds[find(holderOf(name))] = Kind.UNUSED);
        int named = choices.namesIdColumn() ? find(Objects.requireNonNull(choices.idColumn)) : -1;
        if (named >= 0) {
            kinds[named] = Kind.TEXT;
        }
        this.list = chooseList();
        if (list < 0) {
            settleNumberColumns();
        }
        this.values = list < 0 ? of(Kind.NUMBER) : new int[0];
        this.id = !choices.wantsIds() ? -1 : named >= 0 ? named : chooseId();
        if (id >= 0) {
            source.note("ids from " + label(id));
        }
        List<String> ignored = IntStream.range(0, kinds.length)
                .filter(column -> column != id
                        && column != list
                        && (kinds[column] == Kind.TEXT || (list >= 0 && kinds[column] != Kind.UNUSED)))
                .mapToObj(this::nameOf)
                .toList();
        if (!ignored.isEmpty()) {
            source.note("columns not used: " + Names.list(ignored));
        }
    }

    static boolean namesAnIndex(String header) {
        return PANDAS_INDEX.matcher(header).matches();
    }

    /** The columns that are kept as attributes, by name. */
    Map<String, Integer> kept() {
        Map<String, Integer> kept = new LinkedHashMap<>();
        choices.keptColumns.stream().filter(this::isPresent).forEach(name -> {
            int column = find(holderOf(name));
            kept.put(name.equalsIgnoreCase(header(column)) ? header(column) : name, column);
        });
        return kept;
    }

    private boolean isPresent(String kept) {
        return Names.find(preamble.header(), holderOf(kept)) >= 0
                || !choices.mayLack(kept)
                || (kept.matches("\\d+") && choices.asksToKeep(kept));
    }

    /** In JSON, the column that a nested field lies in. */
    private String holderOf(String kept) {
        return !isTyped || Names.find(preamble.header(), kept) >= 0
                ? kept
                : preamble.header().stream()
                        .filter(name -> Choices.covers(name, kept))
                        .findFirst()
                        .orElse(kept);
    }

    /** The column of ids, or -1. */
    int id() {
        return id;
    }

    /** The column whose cells are whole vectors, or -1. */
    int list() {
        return list;
    }

    /** The columns of single values. */
    int[] values() {
        return values;
    }

    private List<String> cells(int column) {
        return preamble.data().stream()
                .filter(row -> row.width() <= preamble.width())
                .map(row -> row.cell(column))
                .toList();
    }

    private String header(int column) {
        return preamble.header().isEmpty() ? "" : preamble.header().get(column);
    }

    private String nameOf(int column) {
        return header(column).isEmpty() ? Integer.toString(column + 1) : header(column);
    }

    private String label(int column) {
        return "column " + (header(column).isEmpty() ? nameOf(column) : Names.quote(header(column)));
    }

    private int find(String name) {
        int byName = Names.find(preamble.header(), name);
        int byNumber =
                name.matches("\\d{1,6}") && !choices.impliedColumns.contains(name) ? Integer.parseInt(name) - 1 : -1;
        if (byNumber >= 0 && byNumber < kinds.length) {
            return byNumber;
        }
        if (byName < 0) {
            throw source.fault("has no column " + Names.quote(name)
                    + (preamble.header().isEmpty()
                            ? "; give its number, from 1"
                            : "; it has " + Names.list(preamble.header())));
        }
        return byName;
    }

    private int[] of(Kind kind) {
        return IntStream.range(0, kinds.length)
                .filter(column -> kinds[column] == kind)
                .toArray();
    }

    /** By majority, so that one bad cell is refused by its place and does not turn its column into text. */
    private Kind kindOf(int column) {
        List<String> cells = cells(column);
        List<String> filled =
                cells.stream().filter(cell -> !Numbers.isMissing(cell)).toList();
        if (cells.stream().allMatch(String::isEmpty) && header(column).isEmpty() && column == 0) {
            return Kind.UNUSED;
        }
        long numbers = filled.stream().filter(Numbers::isMeantAsNumber).count();
        if (numbers < filled.size()
                && 2 * filled.stream().filter(Numbers::isVector).count() >= filled.size()) {
            return Kind.LIST;
        }
        if (!preamble.header().isEmpty() && column < 2 && namesAnIndex(header(column))) {
            return Kind.INDEX;
        }
        boolean wordsAmongIntegers = column == 0
                && numbers < filled.size()
                && hasFractions(1)
                && filled.stream().filter(Numbers::isNumber).allMatch(Numbers::isInteger);
        return 2 * numbers < filled.size() || wordsAmongIntegers || Names.suggestsIds(header(column))
                ? Kind.TEXT
                : Kind.NUMBER;
    }

    private boolean hasFractions(int column) {
        return cells(column).stream().anyMatch(Numbers::isFraction);
    }

    private int chooseList() {
        int[] lists = of(Kind.LIST);
        if (lists.length == 0) {
            return -1;
        }
        return lists[
                Names.chooseMatrix(
                        source, Arrays.stream(lists).mapToObj(this::nameOf).toList())];
    }

    private void settleNumberColumns() {
        int[] numbers = of(Kind.NUMBER);
        if (numbers.length == 0) {
            throw source.fault("has no column of numbers");
        }
        for (int column = numbers[0]; column < numbers[numbers.length - 1]; column++) {
            if (kinds[column] == Kind.TEXT && header(column).isEmpty() && !choices.namesIdColumn()) {
                // Words amid unnamed values are bad values, and will be refused as such.
                kinds[column] = Kind.NUMBER;
            }
        }
        if (numbers.length < 2 || choices.role == Role.TRUTH || numbers.length == choices.dimension) {
            return;
        }
        boolean mayHoldIds = !isTyped && choices.idColumn == null && of(Kind.TEXT).length == 0;
        Set<Integer> included = choices.includedColumns.stream().map(this::find).collect(Collectors.toSet());
        int[] strays = Arrays.stream(new Strays(this::header, this::cells)
                        .among(numbers, !mayHoldIds ? Integer.MAX_VALUE : choices.dimension == 0 ? 2 : 1))
                .filter(column -> !included.contains(column))
                .toArray();
        if (strays.length > 0 && numbers.length - strays.length == choices.dimension) {
            Arrays.stream(strays).forEach(column -> kinds[column] = Kind.TEXT);
        } else if (strays.length > 0) {
            askAbout(
                    strays,
                    strays.length == 1 && (strays[0] == numbers[0] || strays[0] == numbers[numbers.length - 1]));
        }
    }

    private void askAbout(int[] strays, boolean isOneAtAnEnd) {
        if (isOneAtAnEnd && Choices.NO_COLUMN.equals(choices.idColumn)) {
            return;
        }
        String places = Arrays.stream(strays)
                .mapToObj(column -> Integer.toString(column + 1))
                .collect(Collectors.joining(","));
        boolean lacksIds = choices.idColumn == null && of(Kind.TEXT).length == 0;
        if (isOneAtAnEnd && lacksIds) {
            throw source.fault(label(strays[0]) + " could hold ids or values. Say which: --id-column " + places
                    + " for ids, --id-column none for values, or --skip-columns " + places + " for neither");
        }
        throw source.fault((strays.length == 1
                        ? label(strays[0])
                        : "columns "
                                + Names.list(Arrays.stream(strays)
                                        .mapToObj(this::nameOf)
                                        .toList()))
                + " may be no part of the vector. Say which: --skip-columns " + places
                + " to leave out, or --include-columns " + places
                + " for values" + (lacksIds ? "; --id-column NAME takes one as ids" : ""));
    }

    private boolean couldBeKeys(int column) {
        List<String> cells = cells(column);
        return cells.stream()
                        .filter(cell -> !cell.isEmpty() && !cell.contains(" "))
                        .distinct()
                        .count()
                == cells.size();
    }

    private int chooseId() {
        int[] candidates = of(Kind.TEXT);
        if (preamble.header().isEmpty()
                && list >= 0
                && kinds[0] == Kind.NUMBER
                && cells(0).stream().allMatch(Numbers::isInteger)
                && couldBeKeys(0)) {
            // A database's dump starts with its key. Text beside it competes only if it could be a key too.
            candidates = IntStream.concat(
                            IntStream.of(0), Arrays.stream(candidates).filter(this::couldBeKeys))
                    .toArray();
        }
        if (candidates.length == 0) {
            candidates = of(Kind.INDEX);
        }
        if (candidates.length == 0 && list >= 0) {
            candidates = Arrays.stream(of(Kind.NUMBER))
                    .filter(column -> new Strays(this::header, this::cells).isWhole(column))
                    .toArray();
        }
        int chosen = Names.chooseIds(
                source, Arrays.stream(candidates).mapToObj(this::nameOf).toList());
        return chosen < 0 ? -1 : candidates[chosen];
    }

    /** Whether values have a decimal comma. Only a cell that reads one way decides it. */
    boolean decimalComma() {
        if (choices.decimalComma != null) {
            return choices.decimalComma;
        }
        String doubt = null;
        for (Row row : preamble.data()) {
            for (int column : values) {
                String cell = row.cell(column);
                boolean asPoint = !Double.isNaN(Numbers.parse(cell, false));
                if (asPoint == Double.isNaN(Numbers.parse(cell, true))) {
                    return !asPoint;
                }
                if (doubt == null && cell.contains(",") && Numbers.readsEitherWay(cell)) {
                    doubt = "line " + row.line() + ": the comma in " + Names.quote(cell);
                }
            }
        }
        if (doubt != null) {
            throw source.fault(
                    doubt + " could mark decimals or thousands. Say which with --decimal comma or --decimal point");
        }
        return false;
    }
}
