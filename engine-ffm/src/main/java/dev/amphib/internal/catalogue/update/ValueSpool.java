package dev.amphib.internal.catalogue.update;

import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.ChangeCodec;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows of values in working memory, to be read in any order. Each is an int count, then for each value the number of its name and its bytes. */
final class ValueSpool {
    private static final int LEAST_CHUNK = 1 << 16;
    private static final int LARGEST_CHUNK = 1 << 26;

    private final Scratch scratch;

    /** For each row, its chunk and its offset there. */
    private final IntColumn starts;

    private final List<ByteBuffer> chunks = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    private final Map<String, Integer> numbers = new HashMap<>();
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final DataOutputStream out = new DataOutputStream(bytes);
    private int size;
    private long weight;

    ValueSpool(int rows, Scratch scratch) {
        this.scratch = scratch;
        this.starts = scratch.ints(2L * rows);
    }

    void add(Map<String, @Nullable Object> values) {
        bytes.reset();
        try {
            out.writeInt(values.size());
            for (Map.Entry<String, @Nullable Object> value : values.entrySet()) {
                out.writeInt(numbers.computeIfAbsent(value.getKey(), name -> {
                    names.add(name);
                    return names.size() - 1;
                }));
                ChangeCodec.writeValue(out, value.getValue());
            }
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        if (chunks.isEmpty() || chunks.getLast().remaining() < bytes.size()) {
            int usual = chunks.isEmpty()
                    ? LEAST_CHUNK
                    : (int) Math.min(LARGEST_CHUNK, 2L * chunks.getLast().capacity());
            chunks.add(scratch.bytes(Math.max(usual, bytes.size())).asByteBuffer());
        }
        starts.set(2L * size, chunks.size() - 1);
        starts.set(2L * size++ + 1, chunks.getLast().position());
        chunks.getLast().put(bytes.toByteArray());
        weight += Change.weigh(values);
    }

    /** A new map. */
    Map<String, @Nullable Object> get(int row) {
        ByteBuffer in = chunks.get(starts.get(2L * row)).position(starts.get(2L * row + 1));
        Map<String, @Nullable Object> values = new HashMap<>(4);
        for (int left = in.getInt(); left > 0; left--) {
            values.put(names.get(in.getInt()), ChangeCodec.readValue(in, true));
        }
        return values;
    }

    List<String> names() {
        return names;
    }

    long meanWeight() {
        return weight / Math.max(1, size);
    }
}
