package dev.amphib.tools.internal.flags;

import dev.amphib.io.Format;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.Console;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How to read a command's main file of vectors or queries, where its content leaves a question open. */
public final class InputFlags {
    /** The value of a flag that says yes or no. */
    public enum Answer {
        YES,
        NO
    }

    private enum Mark {
        POINT,
        COMMA
    }

    @Option(
            names = "--format",
            paramLabel = "NAME",
            converter = FormatName.class,
            description =
                    "Overrides the detected format: npy, npz, fvecs, bvecs, ivecs, fbin, u8bin, i8bin, ibin, hdf5, parquet, arrow, safetensors, word2vec, word2vec-binary, csv, tsv, text or jsonl.")
    private @Nullable Format format;

    @Option(
            names = "--id-column",
            paramLabel = "NAME",
            description = "The column or field of ids, by name or by number from 1; or 'none'.")
    private @Nullable String idColumn;

    @Option(
            names = "--skip-columns",
            paramLabel = "NAME",
            split = ",",
            description = "Columns of a table that are neither ids nor values.")
    private List<String> skippedColumns = new ArrayList<>();

    @Option(
            names = "--include-columns",
            paramLabel = "NAME",
            split = ",",
            description = "Columns of a table that are values, although they stand apart from the rest.")
    private List<String> includedColumns = new ArrayList<>();

    @Option(
            names = "--header",
            paramLabel = "yes|no",
            description = "Whether a table's first row of numbers is a header.")
    private @Nullable Answer header;

    @Option(names = "--decimal", paramLabel = "point|comma", description = "A table's decimal mark.")
    private @Nullable Mark decimal;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "The encoding of text files with no byte-order mark, such as windows-1252. Default: UTF-8.")
    private @Nullable Charset encoding;

    @Option(
            names = "--scratch",
            paramLabel = "FOLDER",
            description =
                    "Where decoded input is kept. Default: beside the index for build, else the temporary folder.")
    private @Nullable Path scratch;

    @Mixin
    private DatesFlag dates;

    /** Adds the flags that apply to every file that a command reads. */
    public ReadOptions forAnyFile(ReadOptions base, @Nullable String matrix) {
        ReadOptions options = encoding == null ? base : base.encoding(encoding);
        options = dates.dayFirst().map(options::dayFirst).orElse(options);
        options = scratch == null ? options : options.scratchFolder(scratch);
        return matrix == null ? options : options.matrix(matrix);
    }

    /** The decimal mark applies to a table of attributes too. */
    ReadOptions forAttributes(ReadOptions base) {
        return forAnyFile(decimal == null ? base : base.decimalComma(decimal == Mark.COMMA), null);
    }

    /** Adds the flags for a command's main file. */
    public ReadOptions forMainFile(ReadOptions base, @Nullable String matrix) {
        ReadOptions options =
                forAnyFile(base, matrix).skipColumns(skippedColumns).includeColumns(includedColumns);
        options = format == null ? options : options.format(format);
        options = header == null ? options : options.header(header == Answer.YES);
        options = decimal == null ? options : options.decimalComma(decimal == Mark.COMMA);
        return idColumn == null
                ? options
                : idColumn.equalsIgnoreCase("none") ? options.noIdColumn() : options.idColumn(idColumn);
    }

    /** Opens the main file, which "-" makes standard input, and says what was read. */
    public VectorFile open(Path path, ReadOptions base, @Nullable String matrix, Console console) {
        ReadOptions options = forMainFile(base, matrix);
        VectorFile file = path.toString().equals("-")
                ? VectorFile.read(console.in(), "standard input", options)
                : VectorFile.open(path, options);
        console.note("read " + file.description());
        return file;
    }

    static final class FormatName implements CommandLine.ITypeConverter<Format> {
        @Override
        public Format convert(String given) {
            String name = given.toUpperCase(Locale.ROOT).replace('-', '_');
            return switch (name) {
                case "GLOVE", "VEC", "FASTTEXT" -> Format.WORD2VEC;
                case "JSON" -> Format.JSONL;
                case "TXT" -> Format.TEXT;
                case "H5" -> Format.HDF5;
                case "FEATHER" -> Format.ARROW;
                default ->
                    Arrays.stream(Format.values())
                            .filter(format -> format.name().equals(name))
                            .findFirst()
                            .orElseThrow(() ->
                                    new CommandLine.TypeConversionException("no format is named '" + given + "'"));
            };
        }
    }
}
