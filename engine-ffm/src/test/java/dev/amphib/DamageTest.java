package dev.amphib;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class DamageTest {
    private static final float[][] VECTORS =
            Data.map(Data.varied(400, 12, 1), (row, _, value) -> row % 50 == 0 ? 1 : value);

    @TempDir
    static Path folder;

    private static byte[] whole;

    @BeforeAll
    static void build() throws IOException {
        whole = Files.readAllBytes(Data.build(
                folder, MagIndex.builder().metric(Metric.COSINE).ids(Ids.of(400, row -> "item" + row)), VECTORS));
    }

    private static MagIndex open(byte[] bytes) {
        try {
            return MagIndex.open(Files.write(folder.resolve("damaged.mag"), bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Changes a copy, then makes every checksum right again, as the format's documentation describes them. */
    private static byte[] resealed(byte[] original, Consumer<ByteBuffer> change) {
        ByteBuffer file = ByteBuffer.wrap(original.clone()).order(LITTLE_ENDIAN);
        change.accept(file);
        for (int entry = 256; entry < 256 + 32 * file.getInt(72); entry += 32) {
            file.putInt(
                    entry + 24,
                    crc(file, file.getLong(entry + 8), Math.ceilDiv(file.getLong(entry + 16), 4096) * 4096));
        }
        return file.putInt(12, 0).putInt(12, crc(file, 0, 4096)).array();
    }

    private static int crc(ByteBuffer file, long from, long length) {
        CRC32C crc = new CRC32C();
        crc.update(file.slice((int) from, (int) length));
        return (int) crc.getValue();
    }

    private static int sectionAt(ByteBuffer file, int id) {
        return (int) file.getLong(IntStream.iterate(256, entry -> entry + 32)
                        .filter(entry -> file.getInt(entry) == id)
                        .findFirst()
                        .orElseThrow()
                + 8);
    }

    @Test
    void verifyFindsAFlippedBitAnywhere() {
        for (int at = 0; at < whole.length; at += at < 700 ? 1 : 199) {
            byte[] bytes = whole.clone();
            bytes[at] ^= (byte) (1 << at % 8);
            assertThatThrownBy(
                            () -> {
                                try (MagIndex index = open(bytes)) {
                                    index.verify();
                                }
                            },
                            "byte %d",
                            at)
                    .isInstanceOf(AmphibException.class);
        }
    }

    @Test
    void openTellsTheKindsOfBadFileApart() {
        for (int length : new int[] {3, 100, 4096, whole.length - 1}) {
            Data.assertFails(Reason.TRUNCATED, () -> open(Arrays.copyOf(whole, length)), "damaged.mag", "cut short");
        }
        Data.assertFails(Reason.NOT_AN_INDEX, () -> open(new byte[0]), "empty");
        Data.assertFails(Reason.NOT_AN_INDEX, () -> open("query,rank".getBytes(UTF_8)));
        Data.assertFails(Reason.NOT_AN_INDEX, () -> MagIndex.open(folder), "folder");
        Data.assertFails(Reason.TOO_NEW, () -> open(resealed(whole, file -> file.putInt(8, 4))), "version 4");
        Data.assertFails(Reason.CORRUPT, () -> open(Arrays.copyOf(whole, whole.length + 1)));
        Data.assertFails(Reason.CORRUPT, () -> open(resealed(whole, file -> file.putInt(32, 1 << 30))), "length");
        Data.assertFails(Reason.IO, () -> MagIndex.open(folder.resolve("absent")), "absent", "no such file");
    }

    @Test
    void anUnknownSectionIsSkippedUnlessRequired() {
        for (int required = 0; required < 2; required++) {
            int flag = required;
            byte[] grown = resealed(Arrays.copyOf(whole, whole.length + 4096), file -> {
                int entry = 256 + 32 * file.getInt(72);
                file.putLong(16, file.capacity()).putInt(72, file.getInt(72) + 1);
                file.putInt(entry, 999)
                        .putInt(entry + 4, flag)
                        .putLong(entry + 8, whole.length)
                        .putLong(entry + 16, 10);
            });
            if (required == 1) {
                Data.assertFails(Reason.TOO_NEW, () -> open(grown), "section 999");
            } else {
                try (MagIndex index = open(grown)) {
                    index.verify();
                    assertThat(index.search(VECTORS[1], 1).id(0)).isEqualTo("item1");
                }
            }
        }
    }

    @Test
    void verifyChecksTheGraphBehindRightChecksums() {
        try (MagIndex index = open(resealed(whole, file -> file.putInt(sectionAt(file, 10), -1)))) {
            Data.assertFails(Reason.CORRUPT, index::verify, "an edge leaves the graph at node 0");
        }
        try (MagIndex index = open(resealed(whole, file -> {
            int cells = sectionAt(file, 24);
            int entries = file.getInt(cells + 4);
            file.putInt(cells + 12 + 4 * 96 + 8 * entries + 12 * (entries - 1) + 4, 1);
        }))) {
            Data.assertFails(Reason.CORRUPT, index::verify, "no cell holds node");
        }
    }

    @Test
    void searchingDamageGivesAnswersOrANamedException() {
        SplittableRandom random = new SplittableRandom(1);
        Set<String> outcomes = new TreeSet<>();
        for (int trial = 0; trial < 600; trial++) {
            byte[] bytes = resealed(whole, file -> {
                int start = 4096 + 4 * random.nextInt((whole.length - 4096) / 4);
                for (int at = start; at < Math.min(whole.length, start + 2000); at += 4) {
                    file.putInt(at, random.nextBoolean() ? random.nextInt() : random.nextInt(-1, 400));
                }
            });
            try (MagIndex index = open(bytes)) {
                for (SearchOptions options : List.of(
                        SearchOptions.ef(60).euclideanSteps(2),
                        SearchOptions.defaults(),
                        SearchOptions.ef(5).excluding(Ids.of("item3")))) {
                    assertThat(index.search(VECTORS[trial % 400], 10, options).size())
                            .isLessThanOrEqualTo(10);
                }
                outcomes.add("answers");
            } catch (AmphibException e) {
                outcomes.add(e.reason().name());
            }
        }
        assertThat(outcomes).containsExactly("CORRUPT", "answers");
    }
}
