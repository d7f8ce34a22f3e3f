package dev.amphib.internal.search.collect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.internal.search.filter.ConditionPrinter;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.zip.CRC32C;

/**
 * The end of a page: the last row that it gave, by its exact score and what breaks its ties. As text it is base64 of a version, these
 * fields and a CRC32C. Users keep such text across releases.
 *
 * @param owner tells the search that it belongs to from others
 * @param depth how many rows that search saw down to this one
 */
public record Cursor(int owner, int depth, double score, String tie) {
    private static final byte VERSION = 1;
    private static final int FIXED_BYTES = 1 + 2 * Integer.BYTES + Double.BYTES + Integer.BYTES;

    /** Takes the signature of the query, and the model that it was scored against. */
    public static int ownerOf(int signature, long model, Request request) {
        Expression condition = request.filter().condition();
        return checksum(
                (signature + " " + model + request.ranking() + " "
                                + (condition == null ? "" : ConditionPrinter.of(condition)))
                        .getBytes(UTF_8),
                0);
    }

    private static int checksum(byte[] bytes, int lessBytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, bytes.length - lessBytes);
        return (int) crc.getValue();
    }

    /** Whether no row can follow it. */
    public boolean isEnd() {
        return score == Double.NEGATIVE_INFINITY;
    }

    public String encode() {
        byte[] key = tie.getBytes(UTF_8);
        ByteBuffer out = ByteBuffer.allocate(FIXED_BYTES + key.length)
                .put(VERSION)
                .putInt(owner)
                .putInt(depth)
                .putDouble(score)
                .put(key);
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(out.putInt(checksum(out.array(), Integer.BYTES)).array());
    }

    /** The last page's is empty. */
    public static Cursor decode(String text) {
        if (text.isEmpty()) {
            return new Cursor(0, 0, Double.NEGATIVE_INFINITY, "");
        }
        Cursor cursor = null;
        try {
            ByteBuffer in = ByteBuffer.wrap(
                    text.length() > 2 * (FIXED_BYTES + Limits.MAX_ID_BYTES)
                            ? new byte[0]
                            : Base64.getUrlDecoder().decode(text));
            if (in.limit() >= FIXED_BYTES && in.get() == VERSION) {
                cursor = new Cursor(
                        in.getInt(),
                        in.getInt(),
                        in.getDouble(),
                        new String(in.array(), in.position(), in.limit() - FIXED_BYTES, UTF_8));
            }
        } catch (IllegalArgumentException notBase64) {
            // Refused below.
        }
        if (cursor == null || !cursor.encode().equals(text) || cursor.depth < 0 || Double.isNaN(cursor.score)) {
            throw Faults.badInput("the cursor " + Faults.quote(text) + " is damaged, or was not made by a search");
        }
        return cursor;
    }
}
