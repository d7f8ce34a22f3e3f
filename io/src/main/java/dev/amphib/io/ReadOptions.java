package dev.amphib.io;

import dev.amphib.AttributeType;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.io.internal.source.Choices;
import dev.amphib.io.internal.source.Role;
import dev.amphib.io.internal.source.WholeIds;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** What a file is for, and the answers to questions that its content may leave open. Immutable. */
public final class ReadOptions {
    private final Choices choices;

    private ReadOptions(Choices choices) {
        this.choices = choices;
    }

    /** For vectors to index. Of several matrices, one named {@code train} is taken. */
    public static ReadOptions vectors() {
        return new ReadOptions(new Choices(Role.VECTORS, 0));
    }

    /**
     * For queries. Of several matrices, one named {@code test} is taken; a one-dimensional array is one query.
     *
     * @param dimension that of the index, which settles whether a column holds ids or values
     */
    public static ReadOptions queries(int dimension) {
        return new ReadOptions(new Choices(Role.QUERIES, dimension));
    }

    /** For items to add to a catalogue. Unlike {@link #vectors()}, it keeps ids that are just the row numbers. */
    public static ReadOptions items() {
        return vectors().with(changed -> changed.keepsRowNumbers = true);
    }

    /**
     * The same, for a catalogue that may have items already. Its attributes' names and types then apply to the file, which may lack some.
     * If it has ids such as {@code 20.1}, then {@code 20.0} is not read as {@code 20}. It must stay open while files are opened.
     */
    public static ReadOptions itemsOf(Searchable catalogue) {
        return items().with(changed -> {
            changed.known = catalogue.attributeTypes();
            changed.hasDecimalIds = () -> catalogue.count() > 0
                    && catalogue
                                    .search(
                                            new float[catalogue.dimension()],
                                            1,
                                            SearchOptions.exact().whereId(WholeIds::isDecimal))
                                    .size()
                            > 0;
        });
    }

    /** For the true answers to queries, as row numbers. Of several matrices, one named {@code neighbors} is taken. */
    public static ReadOptions truth() {
        return new ReadOptions(new Choices(Role.TRUTH, 0));
    }

    private ReadOptions with(Consumer<Choices> change) {
        Choices changed = choices.copy();
        change.accept(changed);
        return new ReadOptions(changed);
    }

    /** Overrides the format that the content suggests. */
    public ReadOptions format(Format format) {
        return with(changed -> changed.format = format);
    }

    /** Names the array, data set, tensor, list column or field that holds the vectors. */
    public ReadOptions matrix(String name) {
        return with(changed -> changed.matrix = name);
    }

    /** Names the column or field that holds ids. A table's column may be given by its number, from 1. */
    public ReadOptions idColumn(String name) {
        return with(changed -> changed.idColumn = name);
    }

    /** Takes no ids from the file. A column of numbers that could be ids is then read as values. */
    public ReadOptions noIdColumn() {
        return idColumn(Choices.NO_COLUMN);
    }

    /** Leaves out columns of a table, by name or by number from 1. */
    public ReadOptions skipColumns(Collection<String> names) {
        return with(changed -> changed.skippedColumns = List.copyOf(names));
    }

    /** Takes columns of a table into the vector although they stand apart from the rest, by name or by number from 1. */
    public ReadOptions includeColumns(Collection<String> names) {
        return with(changed -> changed.includedColumns = List.copyOf(names));
    }

    /** Reads these columns or fields as attributes, and no others. In a file of vectors they are then not values. */
    public ReadOptions keepColumns(Collection<String> names) {
        return with(changed -> changed.keptColumns = List.copyOf(names));
    }

    /** Reads attributes as these types, whatever their values suggest. A kept column that is named here may be absent. */
    public ReadOptions attributeTypes(Map<String, AttributeType> types) {
        return with(changed -> changed.types = Collections.unmodifiableMap(new LinkedHashMap<>(types)));
    }

    /** Says whether a table's first row of numbers is a header. */
    public ReadOptions header(boolean present) {
        return with(changed -> changed.header = present);
    }

    /** Says whether a table's decimal mark is a comma or a point. */
    public ReadOptions decimalComma(boolean comma) {
        return with(changed -> changed.decimalComma = comma);
    }

    /** Says, for attributes that are read as times, whether the day comes before the month. Without it, the values must show which. */
    public ReadOptions dayFirst(boolean isSo) {
        return with(changed -> changed.dayFirst = isSo);
    }

    /** Sets the encoding of text that has no byte-order mark. */
    public ReadOptions encoding(Charset charset) {
        return with(changed -> changed.encoding = charset);
    }

    /** Sets where decoded data is kept while the file is open. The default is {@code java.io.tmpdir}. */
    public ReadOptions scratchFolder(Path folder) {
        return with(changed -> changed.scratchFolder = folder);
    }

    Choices choices() {
        return choices;
    }
}
