package dev.amphib.bench.internal.fuzz;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Condition;
import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.datasets.Synthetic;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.agrona.BitUtil;

/** Patches a small index, makes its checksums right again so that the damage gets past them, and uses it. */
public final class IndexFuzzer {
    private static final int PAGE = 4096;
    private static final int PATCH_BYTES = 7;
    private static final Path FILE = Fuzzing.scratchFile();
    private static final byte[] WHOLE = build();

    private IndexFuzzer() {}

    private static byte[] build() {
        Vectors items = Synthetic.items(60, 8, 1);
        MagIndex.builder()
                .metric(Metric.COSINE)
                .euclideanEdges(8)
                .dominatorEdges(4)
                .ids(Ids.of(64, row -> "" + 3 * row))
                .attributes(Attributes.of(IntStream.range(0, 64)
                        .mapToObj(row -> Map.of(
                                "n", row % 7, "x", row / 2.0, "s", "a" + row % 5, "t", List.of("a", "" + row % 3)))
                        .toList()))
                .build(Vectors.of(64, 8, (row, into) -> items.read(row % 60, into)), FILE);
        try {
            return Files.readAllBytes(FILE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Has Jazzer make the constants before it times the first input. */
    public static void fuzzerInitialize() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        ByteBuffer file = ByteBuffer.wrap(WHOLE.clone()).order(LITTLE_ENDIAN);
        for (ByteBuffer patches = ByteBuffer.wrap(input); patches.remaining() >= PATCH_BYTES; ) {
            int page = (patches.get() & 0xFF) % (WHOLE.length / PAGE);
            file.putInt(page * PAGE + patches.getChar() % (PAGE / Integer.BYTES) * Integer.BYTES, patches.getInt());
        }
        reseal(file);
        try (MagIndex index = MagIndex.open(Files.write(FILE, file.array()))) {
            float[] query = new float[index.dimension()];
            Arrays.fill(query, 1);
            index.info().describePlan(10, 0.9);
            index.search(query, 5);
            index.searcher()
                    .search(query, 5, SearchOptions.ef(8).euclideanSteps(2))
                    .copy();
            index.searchLike(
                    "3", 2, SearchOptions.recall(0.5).excluding(Ids.of(6, 7)).whereId(id -> id.length() > 1));
            for (String condition : List.of("n = 1", "x > 3 AND s LIKE 'a%'", "'1' IN t OR n < x")) {
                index.search(
                        query,
                        5,
                        SearchOptions.defaults()
                                .where(Condition.parse(condition))
                                .showing("n", "x", "s", "t"));
            }
            index.verify();
        } catch (AmphibException named) {
            // The promised outcome.
        }
    }

    private static void reseal(ByteBuffer file) {
        ByteBuffer original = ByteBuffer.wrap(WHOLE).order(LITTLE_ENDIAN);
        for (int entry = 256; original.getInt(entry) != 0; entry += 32) {
            file.putInt(
                    entry + 24,
                    Fuzzing.crc(
                            file,
                            (int) original.getLong(entry + 8),
                            BitUtil.align((int) original.getLong(entry + 16), PAGE)));
        }
        file.putInt(12, 0).putInt(12, Fuzzing.crc(file, 0, PAGE));
    }
}
