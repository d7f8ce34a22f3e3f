package dev.amphib.io.internal.parquet;

import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.RowSpool;
import dev.amphib.io.internal.source.Source;
import dev.hardwood.InputFile;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parquet, through Hardwood: a column of vectors and maybe one of ids, in a file or a folder of parts. */
public final class ParquetReader {
    private final Source source;
    private final RowSpool rows;
    private final IdColumn ids;
    private final @Nullable String wanted;
    private @Nullable List<String> columnsOfFirstPart;
    private boolean idsAreARange;

    private ParquetReader(Source source, @Nullable String wanted) throws IOException {
        this.source = source;
        this.rows = new RowSpool(source, "row");
        this.ids = new IdColumn(source, rows);
        this.wanted = wanted;
    }

    public static Contents read(Source source) throws IOException {
        Parts parts = Parts.of(source);
        ParquetReader reader = new ParquetReader(source, parts.column());
        Part first = parts.files().getFirst();
        if (source.throughLibrary(first.format(), () -> WideTable.recognises(source, first))) {
            return source.throughLibrary(first.format(), () -> WideTable.read(source, parts.files()));
        }
        for (Part part : parts.files()) {
            source.throughLibrary(
                    part.format()
                            + (Files.isDirectory(source.rawPath())
                                    ? " in " + part.file().getFileName()
                                    : ""),
                    () -> reader.readPart(part));
        }
        return reader.rows.finish();
    }

    /** What a file says of itself under a key, if anything. */
    public static @Nullable String metadata(Path file, String key) throws IOException {
        try (ParquetFileReader reader = ParquetFileReader.open(InputFile.of(file))) {
            return reader.getFileMetaData().keyValueMetadata().get(key);
        }
    }

    private long readPart(Part part) throws IOException {
        try (ParquetFileReader file = part.open(source)) {
            List<ColumnSchema> columns = part.columnsOf(file);
            ColumnSchema vectors = VectorColumn.choose(source, columns, wanted);
            RangeIndex range = RangeIndex.of(file.getFileMetaData());
            boolean offersRange = range != null && (columnsOfFirstPart == null ? !range.isRowNumbers() : idsAreARange);
            String idName = IdColumn.choose(source, columns, offersRange ? range : null);
            int idColumn = idName == null ? -1 : Leaves.namesOf(columns).indexOf(idName);
            idsAreARange = idName != null && idColumn < 0;
            agreeOn(part, Leaves.nameOf(vectors), idName);
            if (file.getFileMetaData().numRows() > 0) {
                try (VectorColumn values = new VectorColumn(source, file, columns, vectors);
                        ColumnReader names = idColumn < 0 ? null : Leaves.open(source, file, columns.get(idColumn))) {
                    readRows(values, names, idsAreARange ? range : null);
                }
            }
        }
        return rows.rows();
    }

    private void agreeOn(Part part, String vectors, @Nullable String idName) throws IOException {
        List<String> used = idName == null ? List.of(vectors) : List.of(vectors, idName);
        if (columnsOfFirstPart != null && !columnsOfFirstPart.equals(used)) {
            throw source.fault(part.file().getFileName() + " has the columns " + Names.list(used)
                    + ", unlike the parts before it");
        }
        columnsOfFirstPart = used;
        source.note(part.format() + " column " + Names.quote(vectors)
                + (idName == null
                        ? ""
                        : idsAreARange ? "; ids from pandas' index" : "; ids from column " + Names.quote(idName)));
    }

    private void readRows(VectorColumn values, @Nullable ColumnReader names, @Nullable RangeIndex range) {
        long first = rows.rows();
        for (int count = values.nextBatch(); count > 0; count = values.nextBatch()) {
            if (names != null && (!names.nextBatch() || names.getRecordCount() != count)) {
                throw source.fault("is damaged: its ids and vectors differ in number, from row " + rows.rows());
            }
            for (int record = 0; record < count; record++) {
                rows.startRow(rows.rows());
                values.addTo(rows, record);
                if (names != null) {
                    rows.addId(ids.idAt(names, record));
                } else if (range != null) {
                    rows.addId(range.id(rows.rows() - first));
                }
                rows.endRow();
            }
        }
    }
}
