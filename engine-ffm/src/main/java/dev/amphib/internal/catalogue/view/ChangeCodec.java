package dev.amphib.internal.catalogue.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Values;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Instant;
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
 *              byte 2, text id, attributes                      an update
 *              byte 3, text name, byte 0 or else 1 and a text   a label
 *              byte 4, text name                                an attribute with no value
 * attributes:  int count, then for each: text name, byte type, and a long, a double, a byte, a text, an int and texts,
 *              a long of microseconds, or nothing for a value that is cleared
 * </pre>
 */
public final class ChangeCodec {
    private static final byte REMOVE = 0;
    private static final byte PUT = 1;
    private static final byte UPDATE = 2;
    private static final byte LABEL = 3;
    private static final byte MENTION = 4;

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
                write(out, change);
            }
        });
    }

    private static void write(DataOutputStream out, Change change) throws IOException {
        switch (change) {
            case Change.Remove remove -> start(out, REMOVE, remove.id());
            case Change.RemoveWhere _ -> throw new AssertionError(change);
            case Change.Put put -> {
                start(out, PUT, put.id());
                ByteBuffer floats = ByteBuffer.allocate(put.vector().length * Float.BYTES);
                floats.asFloatBuffer().put(put.vector());
                out.writeInt(put.vector().length);
                out.write(floats.array());
                write(out, put.attributes());
            }
            case Change.Update update -> {
                start(out, UPDATE, update.id());
                write(out, update.values());
            }
            case Change.Label(String name, String value) -> {
                start(out, LABEL, name);
                out.writeBoolean(value != null);
                if (value != null) {
                    writeText(out, value);
                }
            }
            case Change.Mention mention -> start(out, MENTION, mention.name());
        }
    }

    private static void start(DataOutputStream out, byte kind, String subject) throws IOException {
        out.writeByte(kind);
        writeText(out, subject);
    }

    public static byte[] encode(Map<String, Object> attributes) {
        return bytesOf(out -> write(out, attributes));
    }

    private static void write(DataOutputStream out, Map<String, ? extends @Nullable Object> attributes)
            throws IOException {
        out.writeInt(attributes.size());
        for (String name : attributes.keySet()) {
            writeText(out, name);
            writeValue(out, attributes.get(name));
        }
    }

    public static void writeValue(DataOutputStream out, @Nullable Object value) throws IOException {
        out.writeByte(AttributeTable.numberOf(value == null ? AttributeType.UNKNOWN : Values.typeOf(value)));
        switch (value) {
            case null -> {}
            case Long whole -> out.writeLong(whole);
            case Double real -> out.writeDouble(real);
            case Boolean truth -> out.writeBoolean(truth);
            case Instant time -> out.writeLong(Dates.micros(time));
            case List<?> tags -> {
                out.writeInt(tags.size());
                for (Object tag : tags) {
                    writeText(out, (String) tag);
                }
            }
            default -> writeText(out, (String) value);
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
            byte kind = in.get();
            String subject = readText(in);
            changes.add(
                    switch (kind) {
                        case REMOVE -> new Change.Remove(subject);
                        case PUT -> {
                            float[] vector = new float[count(in, Float.BYTES)];
                            in.asFloatBuffer().get(vector);
                            in.position(in.position() + vector.length * Float.BYTES);
                            yield new Change.Put(subject, vector, readAttributes(in, null));
                        }
                        case UPDATE -> {
                            Map<String, @Nullable Object> values = new LinkedHashMap<>();
                            for (int left = count(in, 1); left > 0; left--) {
                                values.put(readText(in), readValue(in, true));
                            }
                            yield new Change.Update(subject, values);
                        }
                        case LABEL -> new Change.Label(subject, in.get() == 0 ? null : readText(in));
                        case MENTION -> new Change.Mention(subject);
                        default -> throw new IllegalArgumentException("no change is of kind " + kind);
                    });
        }
        return changes;
    }

    /** Reads some attributes, or all if none are named, and passes over the text of the rest. */
    static Map<String, Object> readAttributes(ByteBuffer in, @Nullable List<String> wanted) {
        Map<String, Object> attributes = new LinkedHashMap<>();
        for (int left = count(in, 1); left > 0; left--) {
            String name = readText(in);
            boolean isWanted = wanted == null || wanted.contains(name);
            Object value = readValue(in, isWanted);
            if (isWanted && value != null) {
                attributes.put(name, value);
            }
        }
        return attributes;
    }

    /** Text that is not wanted is passed over. */
    public static @Nullable Object readValue(ByteBuffer in, boolean isWanted) {
        return switch (AttributeTable.typeOf(in.get())) {
            case INTEGER -> in.getLong();
            case FLOAT -> in.getDouble();
            case BOOLEAN -> in.get() != 0;
            case TEXT -> isWanted ? readText(in) : skipText(in);
            case TAGS ->
                IntStream.range(0, count(in, Integer.BYTES))
                        .mapToObj(_ -> readText(in))
                        .toList();
            case TIME -> Dates.ofMicros(in.getLong());
            case UNKNOWN -> null;
        };
    }

    private static String skipText(ByteBuffer in) {
        int length = count(in, 1);
        in.position(in.position() + length);
        return "";
    }
}
