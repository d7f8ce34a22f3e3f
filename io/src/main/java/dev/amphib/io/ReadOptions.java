package dev.amphib.io;

import dev.amphib.AttributeType;
import dev.amphib.Searchable;
import dev.amphib.io.internal.source.Choices;
import dev.amphib.io.internal.source.Role;
import dev.amphib.io.internal.source.WholeIds;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What a file is for, and the answers to questions that its content may leave open. Immutable. Lists of columns, and types, add up over calls. */
public sealed interface ReadOptions permits ImmutableReadOptions {

    /** For vectors to index. Of several matrices, one named {@code train} is taken. */
    static ReadOptions vectors() {
        return new ImmutableReadOptions(new Choices(Role.VECTORS, 0));
    }

    /**
     * For queries. Of several matrices, one named {@code test} is taken; a one-dimensional array is one query.
     *
     * @param dimension that of the index, which settles whether a column holds ids or values
     */
    static ReadOptions queries(int dimension) {
        return new ImmutableReadOptions(new Choices(Role.QUERIES, dimension));
    }

    /** For items to add to a catalogue. Unlike {@link #vectors()}, it keeps ids that are just the row numbers. */
    static ReadOptions items() {
        return vectors().with(changed -> changed.keepsRowNumbers = true);
    }

    /**
     * The same, for a catalogue that may have items already. Its attributes' names and types then apply to the file, which may lack some.
     * Columns with those names are kept unasked.
     * If it has ids such as {@code 20.1}, then {@code 20.0} is not read as {@code 20}. It must stay open while files are opened.
     */
    static ReadOptions itemsOf(Searchable catalogue) {
        return items().with(changed -> {
            changed.known = catalogue.attributeTypes();
            changed.hasDecimalIds = () -> !WholeIds.allPass(catalogue, id -> !WholeIds.isDecimal(id));
        });
    }

    /** For the true answers to queries, as row numbers. Of several matrices, one named {@code neighbors} is taken. */
    static ReadOptions truth() {
        return new ImmutableReadOptions(new Choices(Role.TRUTH, 0));
    }

    private ReadOptions with(Consumer<Choices> change) {
        Choices changed = ImmutableReadOptions.choicesOf(this).copy();
        change.accept(changed);
        return new ImmutableReadOptions(changed);
    }

    private static List<String> joined(List<String> earlier, Collection<String> names) {
        return Stream.concat(earlier.stream(), names.stream()).distinct().toList();
    }

    /** Overrides the format that the content suggests. */
    default ReadOptions format(Format format) {
        return with(changed -> changed.format = format);
    }

    /** Names the array, data set, tensor, list column or field that holds the vectors. */
    default ReadOptions matrix(String name) {
        return with(changed -> changed.matrix = name);
    }

    /** Names the column or field that holds ids. A table's column may be given by its number, from 1. */
    default ReadOptions idColumn(String name) {
        return with(changed -> changed.idColumn = name);
    }

    /** Takes no ids from the file. A column of numbers that could be ids is then read as values. */
    default ReadOptions noIdColumn() {
        return idColumn(Choices.NO_COLUMN);
    }

    /** Leaves out columns of a table, by name or by number from 1. */
    default ReadOptions skipColumns(Collection<String> names) {
        return with(changed -> changed.skippedColumns = joined(changed.skippedColumns, names));
    }

    /** Takes columns of a table into the vector although they stand apart from the rest, by name or by number from 1. */
    default ReadOptions includeColumns(Collection<String> names) {
        return with(changed -> changed.includedColumns = joined(changed.includedColumns, names));
    }

    /** Reads these columns or fields as attributes. In a file of vectors they are then not values. */
    default ReadOptions keepColumns(Collection<String> names) {
        return with(changed -> changed.keptColumns = joined(changed.keptColumns, names));
    }

    /** Reads attributes as these types, whatever their values suggest. A kept column that is named here may be absent. */
    default ReadOptions attributeTypes(Map<String, AttributeType> types) {
        return with(changed -> {
            changed.types = new LinkedHashMap<>(changed.types);
            changed.types.putAll(types);
        });
    }

    /** Says whether a table's first row of numbers is a header. */
    default ReadOptions header(boolean present) {
        return with(changed -> changed.header = present);
    }

    /** Says whether a table's decimal mark is a comma or a point. */
    default ReadOptions decimalComma(boolean comma) {
        return with(changed -> changed.decimalComma = comma);
    }

    /** Says, for attributes that are read as times, whether the day comes before the month. Without it, the values must show which. */
    default ReadOptions dayFirst(boolean isSo) {
        return with(changed -> changed.dayFirst = isSo);
    }

    /** Sets the encoding of text that has no byte-order mark. */
    default ReadOptions encoding(Charset charset) {
        return with(changed -> changed.encoding = charset);
    }

    /** Sets where decoded data is kept while the file is open. The default is {@code java.io.tmpdir}. */
    default ReadOptions scratchFolder(Path folder) {
        return with(changed -> changed.scratchFolder = folder);
    }
}
