package dev.amphib.io.internal.columnar;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.arrow.flatbuf.DictionaryBatch;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;
import org.jspecify.annotations.Nullable;

/** Arrow's file and stream formats, of which Feather 2 is the first. They are converted to Parquet, so that both are read by the same rules. */
public final class ArrowFile {
    private static final String MAGIC = "ARROW1\0\0";
    private static final String CONTINUATION = "\u00FF".repeat(Integer.BYTES);
    private static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(LITTLE_ENDIAN);

    private final Source source;
    private final MemorySegment stream;
    private final @Nullable Footer footer;
    private final Map<Long, List<@Nullable Object>> dictionaries = new HashMap<>();
    /** Where a file's messages lie, the dictionaries first. A stream's follow each other. */
    private final PrimitiveIterator.@Nullable OfLong blocks;

    private long at;

    private ArrowFile(Source source, MemorySegment file) {
        this.source = source;
        long magicAtEnd = file.byteSize() - MAGIC.trim().length();
        boolean isFile = file.get(INT, 0) != -1;
        if (isFile
                && !new String(file.asSlice(magicAtEnd).toArray(ValueLayout.JAVA_BYTE), ISO_8859_1)
                        .equals(MAGIC.trim())) {
            throw source.fault("is an Arrow file that is cut short");
        }
        int footerLength = isFile ? file.get(INT, magicAtEnd - Integer.BYTES) : 0;
        this.stream = file;
        this.footer = !isFile
                ? null
                : Footer.getRootAsFooter(
                        ByteBuffer.wrap(file.asSlice(magicAtEnd - Integer.BYTES - footerLength, footerLength)
                                .toArray(ValueLayout.JAVA_BYTE)));
        this.blocks = footer == null
                ? null
                : LongStream.concat(
                                IntStream.range(0, footer.dictionariesLength())
                                        .mapToLong(block ->
                                                footer.dictionaries(block).offset()),
                                IntStream.range(0, footer.recordBatchesLength())
                                        .mapToLong(block ->
                                                footer.recordBatches(block).offset()))
                        .iterator();
    }

    /** Takes the first bytes of a file. A stream starts with a mark, and then the length of its schema. */
    public static boolean recognises(String start) {
        return start.startsWith(MAGIC)
                || (start.startsWith(CONTINUATION)
                        && start.length() >= 8
                        && start.charAt(4) % 8 == 0
                        && start.charAt(7) == 0);
    }

    public static boolean recognises(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return recognises(new String(in.readNBytes(MAGIC.length()), ISO_8859_1));
        }
    }

    public static void toParquet(Source source, Path file, OutputStream out) throws IOException {
        try (Arena arena = Arena.ofConfined();
                FileChannel channel = FileChannel.open(file)) {
            new ArrowFile(source, channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena))
                    .convert(new BufferedOutputStream(out));
        }
    }

    /** Null at the end. The message's body follows it. */
    private @Nullable Message nextMessage() {
        if (blocks != null) {
            at = blocks.hasNext() ? blocks.nextLong() : stream.byteSize();
        }
        at += at < stream.byteSize() && stream.get(INT, at) == -1 ? Integer.BYTES : 0;
        int length = at == stream.byteSize() ? 0 : stream.get(INT, at);
        at += Integer.BYTES + (long) length;
        return length == 0
                ? null
                : Message.getRootAsMessage(
                        ByteBuffer.wrap(stream.asSlice(at - length, length).toArray(ValueLayout.JAVA_BYTE)));
    }

    private Schema schema() throws IOException {
        if (footer != null) {
            return footer.schema();
        }
        Message first = nextMessage();
        if (first == null || first.headerType() != MessageHeader.Schema) {
            throw new IOException("it does not start with a schema");
        }
        return (Schema) first.header(new Schema());
    }

    private void convert(OutputStream out) throws IOException {
        Schema schema = schema();
        if (schema.endianness() != Endianness.Little) {
            throw source.fault("is big-endian Arrow, which is not supported. Save it as Parquet");
        }
        List<ArrowField> fields = IntStream.range(0, schema.fieldsLength())
                .mapToObj(field -> new ArrowField(schema.fields(field), dictionaries))
                .toList();
        fields.stream()
                .filter(field -> field.columns("").isEmpty())
                .forEach(field -> source.note("column "
                        + Names.quote(String.valueOf(field.field().name())) + " has a type that cannot be used"));
        ParquetWriter writer = new ParquetWriter(
                out,
                fields.stream().flatMap(field -> field.columns("").stream()).toList());
        for (Message message = nextMessage(); message != null; message = nextMessage()) {
            MemorySegment body = stream.asSlice(at, message.bodyLength());
            at += body.byteSize();
            if (message.headerType() == MessageHeader.DictionaryBatch) {
                readDictionary((DictionaryBatch) message.header(new DictionaryBatch()), body, fields);
            } else if (message.headerType() == MessageHeader.RecordBatch) {
                copyRows((RecordBatch) message.header(new RecordBatch()), body, fields, writer);
            }
        }
        Map<String, String> metadata = new HashMap<>();
        IntStream.range(0, schema.customMetadataLength())
                .mapToObj(schema::customMetadata)
                .forEach(entry -> metadata.put(entry.key(), entry.value()));
        writer.finish(metadata);
    }

    private void copyRows(RecordBatch header, MemorySegment body, List<ArrowField> fields, ParquetWriter writer)
            throws IOException {
        try (ArrowBatch batch = new ArrowBatch(header, body)) {
            source.checkShape(Math.max(1, batch.rows()), 1);
            List<ArrowField.Values> columns = new ArrayList<>();
            for (ArrowField field : fields) {
                columns.addAll(field.read(batch));
            }
            for (long row = 0; row < batch.rows(); row++) {
                long own = row;
                writer.write(column -> columns.get(column).get(own));
            }
        }
    }

    private void readDictionary(DictionaryBatch header, MemorySegment body, List<ArrowField> fields)
            throws IOException {
        for (ArrowField field : fields) {
            readDictionary(header, body, field.children());
            if (field.field().dictionary() != null && field.field().dictionary().id() == header.id()) {
                List<@Nullable Object> values = header.isDelta()
                        ? dictionaries.getOrDefault(header.id(), new ArrayList<>())
                        : new ArrayList<>();
                try (ArrowBatch batch = new ArrowBatch(header.data(), body)) {
                    field.readPlain(batch).stream()
                            .limit(1)
                            .forEach(read ->
                                    LongStream.range(0, batch.rows()).forEach(row -> values.add(read.get(row))));
                }
                dictionaries.put(header.id(), values);
            }
        }
    }
}
