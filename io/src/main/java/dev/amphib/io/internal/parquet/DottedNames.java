package dev.amphib.io.internal.parquet;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.hardwood.reader.ParquetFileReader;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.Util;

/** Hardwood cannot read a column that has a dot in its name. So it is given a copy of such a file, with another character there. */
final class DottedNames {
    private static final char STAND_IN = '\uFFFF';

    /** The footer's length, and the magic number. */
    private static final int TAIL_BYTES = 8;

    private DottedNames() {}

    static boolean occurIn(ParquetFileReader file) {
        return file.getFileSchema().getColumns().stream()
                .flatMap(column -> column.fieldPath().elements().stream())
                .anyMatch(name -> name.contains("."));
    }

    static String restored(String name) {
        return name.replace(STAND_IN, '.');
    }

    @SuppressWarnings("NullAway") // Thrift marks required fields as nullable, and Hardwood has read this footer.
    static void copyWithout(Path file, OutputStream out) throws IOException {
        try (FileChannel in = FileChannel.open(file)) {
            ByteBuffer tail = ByteBuffer.allocate(TAIL_BYTES).order(LITTLE_ENDIAN);
            in.read(tail, in.size() - TAIL_BYTES);
            FileMetaData footer = Util.readFileMetaData(new BufferedInputStream(
                    Channels.newInputStream(in.position(in.size() - TAIL_BYTES - tail.getInt(0)))));
            footer.getSchema()
                    .forEach(element -> element.setName(element.getName().replace('.', STAND_IN)));
            footer.getRow_groups().stream()
                    .flatMap(group -> group.getColumns().stream())
                    .forEach(chunk ->
                            chunk.getMeta_data().getPath_in_schema().replaceAll(name -> name.replace('.', STAND_IN)));
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            Util.writeFileMetaData(footer, bytes);
            // Only the last footer of a file counts.
            Files.copy(file, out);
            bytes.writeTo(out);
            out.write(tail.putInt(0, bytes.size()).array());
        }
    }
}
