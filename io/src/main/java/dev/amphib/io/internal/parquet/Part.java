package dev.amphib.io.internal.parquet;

import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.columnar.ArrowFile;
import dev.amphib.io.internal.source.Source;
import dev.hardwood.InputFile;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One file of a table.
 *
 * @param partition the values that all its rows have, and that it does not store
 * @param schema that of a Delta table, or null
 */
record Part(
        Path file, Map<String, Cell> partition, @Nullable DeltaSchema schema) {
    /** Opens it as Parquet, to which Arrow is first converted. */
    ParquetFileReader open(Source source) throws IOException {
        Path parquet = ArrowFile.recognises(file)
                ? source.converted(file, out -> ArrowFile.toParquet(source, file, out))
                : file;
        ParquetFileReader opened = ParquetFileReader.open(InputFile.of(parquet));
        if (!DottedNames.occurIn(opened)) {
            return opened;
        }
        opened.close();
        return ParquetFileReader.open(
                InputFile.of(source.converted(parquet, out -> DottedNames.copyWithout(parquet, out))));
    }

    /** The leaves of its file, by the names that the table now has for them. */
    List<ColumnSchema> columnsOf(ParquetFileReader opened) {
        return schema == null ? opened.getFileSchema().getColumns() : schema.renamed(opened);
    }

    String format() throws IOException {
        return ArrowFile.recognises(file) ? "Arrow" : "Parquet";
    }
}
