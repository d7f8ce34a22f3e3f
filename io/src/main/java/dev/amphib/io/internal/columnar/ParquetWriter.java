package dev.amphib.io.internal.columnar;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DateType;
import org.apache.parquet.format.DecimalType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.IntType;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.ListType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.MicroSeconds;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.StringType;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.TimestampType;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.UUIDType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** Writes rows of single values and flat lists as Parquet, with no compression, which vectors gain little by. */
public final class ParquetWriter {
    private static final byte[] MAGIC = "PAR1".getBytes(US_ASCII);
    private static final int GROUP_BYTES = 1 << 23;
    private static final int UUID_BYTES = 16;
    private static final int MOST_DIGITS = 76;

    public enum Kind {
        BOOLEAN(Type.BOOLEAN),
        BYTE(Type.INT32),
        UNSIGNED_BYTE(Type.INT32),
        LONG(Type.INT64),
        UNSIGNED_LONG(Type.INT64),
        FLOAT(Type.FLOAT),
        DOUBLE(Type.DOUBLE),
        TEXT(Type.BYTE_ARRAY),
        BYTES(Type.BYTE_ARRAY),
        WHOLE_DECIMAL(Type.BYTE_ARRAY),
        UUID(Type.FIXED_LEN_BYTE_ARRAY),
        DATE(Type.INT32),
        TIME(Type.INT64);

        final Type type;

        Kind(Type type) {
            this.type = type;
        }
    }

    public record Column(String name, Kind kind, boolean isList) {}

    private final OutputStream out;
    private final List<Column> columns;
    private final List<ColumnChunk> chunks;
    private final List<RowGroup> groups = new ArrayList<>();
    private long offset = MAGIC.length;
    private long groupBytes;
    private long groupRows;

    public ParquetWriter(OutputStream out, List<Column> columns) throws IOException {
        this.out = out;
        this.columns = columns;
        this.chunks = columns.stream().map(ColumnChunk::new).toList();
        out.write(MAGIC);
    }

    /** Takes each column's value by its place: a number, a boolean, text, bytes, an instant, a list of such, an array of floats, or null. */
    public void write(IntFunction<@Nullable Object> row) throws IOException {
        for (int column = 0; column < chunks.size(); column++) {
            groupBytes += chunks.get(column).add(row.apply(column));
        }
        groupRows++;
        if (groupBytes >= GROUP_BYTES) {
            endGroup();
        }
    }

    private void endGroup() throws IOException {
        List<org.apache.parquet.format.ColumnChunk> written = new ArrayList<>();
        long start = offset;
        for (ColumnChunk chunk : chunks) {
            ColumnMetaData page = chunk.moveTo(out, offset);
            written.add(new org.apache.parquet.format.ColumnChunk(0).setMeta_data(page));
            offset += page.getTotal_compressed_size();
        }
        groups.add(new RowGroup(written, offset - start, groupRows));
        groupBytes = 0;
        groupRows = 0;
    }

    public void finish(Map<String, String> metadata) throws IOException {
        if (groupRows > 0) {
            endGroup();
        }
        List<SchemaElement> schema =
                new ArrayList<>(List.of(new SchemaElement("schema").setNum_children(columns.size())));
        for (Column column : columns) {
            if (column.isList()) {
                schema.add(new SchemaElement(column.name())
                        .setRepetition_type(FieldRepetitionType.OPTIONAL)
                        .setNum_children(1)
                        .setConverted_type(ConvertedType.LIST)
                        .setLogicalType(LogicalType.LIST(new ListType())));
                schema.add(new SchemaElement("list")
                        .setRepetition_type(FieldRepetitionType.REPEATED)
                        .setNum_children(1));
            }
            schema.add(annotated(
                    new SchemaElement(column.isList() ? "element" : column.name())
                            .setRepetition_type(FieldRepetitionType.OPTIONAL)
                            .setType(column.kind().type),
                    column.kind()));
        }
        ByteArrayOutputStream footer = new ByteArrayOutputStream();
        Util.writeFileMetaData(
                new FileMetaData(
                                1,
                                schema,
                                groups.stream().mapToLong(RowGroup::getNum_rows).sum(),
                                groups)
                        .setCreated_by("Amphib")
                        .setKey_value_metadata(metadata.entrySet().stream()
                                .map(entry -> new KeyValue(entry.getKey()).setValue(entry.getValue()))
                                .toList()),
                footer);
        footer.writeTo(out);
        out.write(ByteBuffer.allocate(Integer.BYTES)
                .order(LITTLE_ENDIAN)
                .putInt(footer.size())
                .array());
        out.write(MAGIC);
        out.flush();
    }

    private static SchemaElement annotated(SchemaElement leaf, Kind kind) {
        return switch (kind) {
            case BYTE ->
                leaf.setConverted_type(ConvertedType.INT_8)
                        .setLogicalType(LogicalType.INTEGER(new IntType((byte) Byte.SIZE, true)));
            case UNSIGNED_BYTE ->
                leaf.setConverted_type(ConvertedType.UINT_8)
                        .setLogicalType(LogicalType.INTEGER(new IntType((byte) Byte.SIZE, false)));
            case UNSIGNED_LONG ->
                leaf.setConverted_type(ConvertedType.UINT_64)
                        .setLogicalType(LogicalType.INTEGER(new IntType((byte) Long.SIZE, false)));
            case TEXT ->
                leaf.setConverted_type(ConvertedType.UTF8).setLogicalType(LogicalType.STRING(new StringType()));
            case WHOLE_DECIMAL ->
                leaf.setConverted_type(ConvertedType.DECIMAL)
                        .setScale(0)
                        .setPrecision(MOST_DIGITS)
                        .setLogicalType(LogicalType.DECIMAL(new DecimalType(0, MOST_DIGITS)));
            case UUID -> leaf.setType_length(UUID_BYTES).setLogicalType(LogicalType.UUID(new UUIDType()));
            case DATE -> leaf.setConverted_type(ConvertedType.DATE).setLogicalType(LogicalType.DATE(new DateType()));
            case TIME ->
                leaf.setConverted_type(ConvertedType.TIMESTAMP_MICROS)
                        .setLogicalType(
                                LogicalType.TIMESTAMP(new TimestampType(true, TimeUnit.MICROS(new MicroSeconds()))));
            case BOOLEAN, LONG, FLOAT, DOUBLE, BYTES -> leaf;
        };
    }
}
