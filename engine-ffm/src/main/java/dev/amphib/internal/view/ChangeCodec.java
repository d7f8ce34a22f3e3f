package dev.amphib.internal.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.internal.runtime.Limits;
import dev.amphib.internal.runtime.Values;
import dev.amphib.internal.table.AttributeTable;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a write, big-endian. A text is an int length and UTF-8.
 *
 * <pre>
 * change:      byte 0, text id                                  a delete
 *              byte 1, text id, int dimension, floats, attributes   a put
 * attributes:  int count, then for each: text name, byte type, and a long, a double, a byte, a text, or an int and texts
 * </pre>
 */
public final class ChangeCodec {
    private ChangeCodec() {}

    private interface Body {
        void writeTo(DataOutputStream out) throws IOException;
    }

    private static byte[] bytesOf(Body body) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            body.writeTo(new DataOutputStream(bytes));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    public static byte[] encode(List<? extends Change> changes) {
        return bytesOf(out -> {
            for (Change change : changes) {
                out.writeBoolean(change instanceof Change.Put);
                writeText(out, change.id());
                if (change instanceof Change.Put put) {
                    ByteBuffer floats = ByteBuffer.allocate(put.vector().length * Float.BYTES);
                    floats.asFloatBuffer().put(put.vector());
                    out.writeInt(put.vector().length);
                    out.write(floats.array());
                    write(out, put.attributes());
                }
            }
        });
    }

    public static byte[] encode(Map<String, Object> attributes) {
        return bytesOf(out -> write(out, attributes));
    }

    private static void write(DataOutputStream out, Map<String, Object> attributes) throws IOException {
        out.writeInt(attributes.size());
        for (Map.Entry<String, Object> attribute : attributes.entrySet()) {
            writeText(out, attribute.getKey());
            out.writeByte(AttributeTable.numberOf(Values.typeOf(attribute.getValue())));
            switch (attribute.getValue()) {
                case Long whole -> out.writeLong(whole);
                case Double real -> out.writeDouble(real);
                case Boolean truth -> out.writeBoolean(truth);
                case List<?> tags -> {
                    out.writeInt(tags.size());
                    for (Object tag : tags) {
                        writeText(out, (String) tag);
                    }
                }
                default -> writeText(out, (String) attribute.getValue());
            }
        }
    }

    public static void writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    public static String readText(ByteBuffer in) {
        byte[] bytes = new byte[count(in, 1)];
        in.get(bytes);
        return new String(bytes, UTF_8);
    }

    /** Reads a count of things that must fit in what is left. */
    public static int count(ByteBuffer in, int bytesEach) {
        int count = in.getInt();
        return Limits.inRange("a count", count, 0, in.remaining() / bytesEach);
    }

    public static List<Change> decode(byte[] bytes) {
        List<Change> changes = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
            if (in.get() == 0) {
                changes.add(new Change.Remove(readText(in)));
                continue;
            }
            String id = readText(in);
            float[] vector = new float[count(in, Float.BYTES)];
            in.asFloatBuffer().get(vector);
            in.position(in.position() + vector.length * Float.BYTES);
            changes.add(new Change.Put(id, vector, readAttributes(in, null)));
        }
        return changes;
    }

    /** Reads some attributes, or all if none are named, and passes over the text of the rest. */
    static Map<String, Object> readAttributes(ByteBuffer in, @Nullable List<String> wanted) {
        Map<String, Object> attributes = new LinkedHashMap<>();
        for (int left = count(in, 1); left > 0; left--) {
            String name = readText(in);
            boolean isWanted = wanted == null || wanted.contains(name);
            Object value = switch (AttributeTable.typeOf(in.get())) {
                case INTEGER -> in.getLong();
                case FLOAT -> in.getDouble();
                case BOOLEAN -> in.get() != 0;
                case TEXT -> isWanted ? readText(in) : skipText(in);
                case TAGS ->
                    IntStream.range(0, count(in, Integer.BYTES))
                            .mapToObj(_ -> readText(in))
                            .toList();
            };
            if (isWanted) {
                attributes.put(name, value);
            }
        }
        return attributes;
    }

    private static String skipText(ByteBuffer in) {
        int length = count(in, 1);
        in.position(in.position() + length);
        return "";
    }
}
