package dev.amphib.io.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.amphib.Ids;
import dev.amphib.io.Format;
import dev.amphib.io.internal.attributes.CellTable;
import dev.amphib.io.internal.attributes.TypedTable;
import dev.amphib.io.internal.binary.FlatReader;
import dev.amphib.io.internal.binary.Hdf5Reader;
import dev.amphib.io.internal.binary.NpyReader;
import dev.amphib.io.internal.binary.SafetensorsReader;
import dev.amphib.io.internal.binary.Word2VecReader;
import dev.amphib.io.internal.columnar.ArrowFile;
import dev.amphib.io.internal.export.ExportSchema;
import dev.amphib.io.internal.export.ExportedCsv;
import dev.amphib.io.internal.json.JsonReader;
import dev.amphib.io.internal.parquet.ParquetAttributes;
import dev.amphib.io.internal.parquet.ParquetReader;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Role;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.WholeIds;
import dev.amphib.io.internal.text.Encodings;
import dev.amphib.io.internal.text.IdLines;
import dev.amphib.io.internal.text.TableAttributes;
import dev.amphib.io.internal.text.TableReader;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells a file's format, by content first and name second, and reads it. */
public final class Formats {
    private static final Set<Format> WITH_IDS =
            Set.of(Format.PARQUET, Format.ARROW, Format.WORD2VEC, Format.CSV, Format.TSV, Format.TEXT, Format.JSONL);

    private Formats() {}

    public static Contents read(Source source) throws IOException {
        Format chosen = source.choices().format;
        ExportSchema export = ExportSchema.find(source.rawPath());
        Format format = export != null && source.extension().equals("csv")
                ? Format.CSV
                : chosen == null ? detect(source) : chosen;
        if (export != null) {
            source.amend(export::applyTo);
            source.note("an export");
        }
        boolean asksToKeep = !source.choices().keptColumns.isEmpty();
        if (source.choices().role == Role.VECTORS) {
            // An item that is replaced must not lose the values that its file has for it.
            source.amend(choices -> choices.imply(Stream.concat(
                            choices.known.keySet().stream(),
                            export == null || asksToKeep ? Stream.empty() : export.types().keySet().stream())
                    .toList()));
        }
        Contents contents = export != null && format != Format.PARQUET
                ? readExport(source, format, export)
                : switch (format) {
                    case NPY -> Contents.of(NpyReader.readArray(source));
                    case NPZ -> NpyReader.readArchive(source);
                    case FVECS, BVECS, IVECS -> Contents.of(FlatReader.readTexmex(source, format));
                    case FBIN, U8BIN, I8BIN, IBIN -> Contents.of(FlatReader.readBigAnn(source, format));
                    case HDF5 -> Hdf5Reader.read(source);
                    case PARQUET, ARROW ->
                        source.choices().keptColumns.isEmpty()
                                ? ParquetReader.read(source)
                                : ParquetReader.read(source)
                                        .with(TypedTable.ofKept(source, ParquetAttributes.read(source)));
                    case SAFETENSORS -> SafetensorsReader.read(source);
                    case WORD2VEC_BINARY -> Word2VecReader.read(source);
                    case JSONL -> JsonReader.read(source);
                    case WORD2VEC, CSV, TSV, TEXT -> TableReader.read(source, chosen);
                };
        if (asksToKeep && contents.attributes() == null) {
            throw source.fault("has no columns for --keep to name; give the attributes in a file with --attributes");
        }
        if (source.choices().role == Role.VECTORS && contents.ids() == null) {
            if (source.choices().namesIdColumn() && !WITH_IDS.contains(format)) {
                throw source.fault("holds no ids for --id-column to name; give them in a file with --ids");
            }
            source.note("no ids taken");
        }
        return contents;
    }

    private static Contents readExport(Source source, Format format, ExportSchema export) throws IOException {
        return format == Format.JSONL ? JsonReader.readLines(source) : ExportedCsv.read(source, export);
    }

    /** Reads a list of ids, and takes -1 if their number is not known. */
    public static Ids readIds(Source source, int rows) throws IOException {
        boolean isArray = new String(source.head(), ISO_8859_1).startsWith("\u0093NUMPY");
        if (isArray) {
            return rows < 0 ? NpyReader.readIds(source) : WholeIds.respell(source, NpyReader.readIds(source));
        }
        return rows < 0 ? IdLines.read(source) : IdLines.read(source, rows);
    }

    public static CellTable readAttributes(Source source) throws IOException {
        Format format = source.choices().format;
        ExportSchema export = ExportSchema.find(source.rawPath());
        if (export != null) {
            source.amend(export::applyToAttributes);
            if (source.extension().equals("csv")) {
                return ExportedCsv.readAttributes(source, export);
            }
        }
        if (format == null && Files.isDirectory(source.rawPath())) {
            format = Format.PARQUET;
        } else if (format == null) {
            byte[] head = source.head();
            format = byMagic(new String(head, ISO_8859_1), source);
            if (format == null && (Encodings.looksLikeText(head) || source.choices().encoding != null)) {
                format = JsonReader.recognises(Encodings.preview(source)) ? Format.JSONL : Format.CSV;
            }
        }
        return switch (format) {
            case PARQUET, ARROW -> ParquetAttributes.read(source);
            case JSONL -> JsonReader.readAttributes(source);
            case CSV, TSV -> TableAttributes.read(source);
            case null, default ->
                throw source.fault("is not CSV, JSON Lines or Parquet, nor Arrow, which are the formats for attributes"
                        + (format == Format.NPZ
                                ? ". Save a workbook as CSV"
                                : format == null ? ". If it is text, name its encoding with --encoding" : ""));
        };
    }

    private static Format detect(Source source) throws IOException {
        if (Files.isDirectory(source.rawPath())) {
            return Format.PARQUET;
        }
        byte[] head = source.head();
        String start = new String(head, ISO_8859_1);
        if (head.length == 0) {
            throw source.fault("has no rows: the file is empty");
        }
        Format marked = byMagic(start, source);
        if (marked != null) {
            return marked;
        }
        if (Word2VecReader.recognises(start)) {
            return Format.WORD2VEC_BINARY;
        }
        if (Encodings.looksLikeText(head) || (source.choices().encoding != null && byName(source) == null)) {
            return JsonReader.recognises(Encodings.preview(source)) ? Format.JSONL : Format.CSV;
        }
        Format named = byName(source);
        Format flat = FlatReader.recognise(source, named);
        if (flat != null || named != null) {
            return flat != null ? flat : Objects.requireNonNull(named);
        }
        if (head.length > 1 && head[0] == (byte) 0x80 && head[1] >= 2 && head[1] <= 5) {
            throw source.fault("is a Python pickle, which is never evaluated. Save the array with numpy.save");
        }
        throw source.fault(
                "is neither text nor a known binary format, or it is cut short. Name its format with --format, or the encoding of text with --encoding");
    }

    private static @Nullable Format byMagic(String start, Source source) {
        if (start.startsWith("\u0089AMPHIB")) {
            throw source.fault("is an Amphib index, not a file of vectors");
        }
        if (start.startsWith("FEA1\0")) {
            throw source.fault(
                    "is a file of Feather's first version, which is not supported. Save it again, as with df.to_feather(...)");
        }
        if (ArrowFile.recognises(start)) {
            return Format.ARROW;
        }
        if (start.startsWith("\u0093NUMPY")) {
            return Format.NPY;
        }
        if (start.startsWith("PK\3\4") || start.startsWith("PK\5\6")) {
            return Format.NPZ;
        }
        if (IntStream.of(0, 512, 1024, 2048, 4096).anyMatch(at -> start.startsWith("\u0089HDF\r\n", at))) {
            return Format.HDF5;
        }
        if (start.startsWith("PAR1") && start.length() > 4 && start.charAt(4) < ' ') {
            return Format.PARQUET;
        }
        return start.startsWith("\0\0\0\0{\"", 4) ? Format.SAFETENSORS : null;
    }

    private static @Nullable Format byName(Source source) {
        return switch (source.extension()) {
            case "npy" -> Format.NPY;
            case "npz" -> Format.NPZ;
            case "fvecs" -> Format.FVECS;
            case "bvecs" -> Format.BVECS;
            case "ivecs" -> Format.IVECS;
            case "fbin" -> Format.FBIN;
            case "u8bin" -> Format.U8BIN;
            case "i8bin" -> Format.I8BIN;
            case "ibin" -> Format.IBIN;
            case "safetensors" -> Format.SAFETENSORS;
            default -> null;
        };
    }
}
