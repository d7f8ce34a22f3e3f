package dev.amphib.bench.internal.fuzz;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Batch;
import dev.amphib.Catalogue;
import dev.amphib.Condition;
import dev.amphib.Ids;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.datasets.Synthetic;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Patches a small catalogue's manifest, sample and log, makes the checksums right again so that the damage gets past them,
 * and reads the result.
 */
public final class CatalogueFuzzer {
    private static final int PATCH_BYTES = 4;
    private static final int RECORD_HEADER_BYTES = 20;
    private static final Path FOLDER = Fuzzing.scratchFile();
    private static final List<Original> FILES = build();

    private record Original(Path path, ByteBuffer bytes) {}

    private CatalogueFuzzer() {}

    private static List<Original> build() {
        Vectors items = Synthetic.items(20, 4, 1);
        Map<String, Object> facts = Map.of("n", 1L, "x", 0.5, "b", true, "s", "a", "t", List.of("a", "b"));
        try (Catalogue catalogue = Catalogue.open(FOLDER)) {
            catalogue.putAll(Ids.of(20, row -> "" + row), items, Attributes.of(Collections.nCopies(20, facts)));
            catalogue.merge();
            catalogue.delete("1");
            catalogue.calibrate(Synthetic.items(100, 4, 2));
            catalogue.put("2", new float[] {1, 2, 3, 4}, facts);
            catalogue.write(new Batch().put("new", new float[] {4, 3, 2, 1}).delete("3"));
        }
        FOLDER.toFile().deleteOnExit();
        try (Stream<Path> listed = Files.list(FOLDER)) {
            List<Original> files = new ArrayList<>();
            for (Path file : listed.sorted().toList()) {
                file.toFile().deleteOnExit();
                if (Files.size(file) > 0 && !file.toString().endsWith(".mag")) {
                    files.add(new Original(file, ByteBuffer.wrap(Files.readAllBytes(file))));
                }
            }
            return files;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Has Jazzer make the constants before it times the first input. */
    public static void fuzzerInitialize() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        for (int which = 0; which < FILES.size(); which++) {
            Original original = FILES.get(which);
            ByteBuffer file = ByteBuffer.wrap(original.bytes().array().clone());
            for (int at = 0; at + PATCH_BYTES <= input.length; at += PATCH_BYTES) {
                if ((input[at] & 0xFF) % FILES.size() == which) {
                    file.put(ByteBuffer.wrap(input).getChar(at + 1) % file.limit(), input[at + 3]);
                }
            }
            reseal(original, file);
            Files.write(original.path(), file.array());
        }
        try (Catalogue catalogue = Catalogue.read(FOLDER)) {
            float[] query = new float[catalogue.dimension()];
            Arrays.fill(query, 1);
            catalogue.info();
            catalogue.get("2");
            catalogue.search(query, 5);
            catalogue.search(
                    query,
                    30,
                    SearchOptions.exact()
                            .where(Condition.parse("n > 0 OR 'a' IN t"))
                            .showing("s", "x"));
            catalogue.verify();
        } catch (AmphibException named) {
            // The promised outcome.
        }
    }

    private static void reseal(Original original, ByteBuffer file) {
        String name = original.path().getFileName().toString();
        if (name.equals("manifest")) {
            int end = file.limit() - Integer.BYTES;
            file.putInt(end, Fuzzing.crc(file, 0, end));
            return;
        }
        long number = Long.parseLong(name.replaceAll("\\D", ""));
        for (int at = 0;
                at < file.limit();
                at += RECORD_HEADER_BYTES + original.bytes().getInt(at)) {
            file.putInt(
                    at + 4,
                    Fuzzing.crc(file, at + RECORD_HEADER_BYTES, original.bytes().getInt(at)));
            ByteBuffer header = ByteBuffer.allocate(4 * Long.BYTES)
                    .putLong(number)
                    .putLong(at)
                    .put(file.slice(at, 16));
            file.putInt(at + 16, Fuzzing.crc(header, 0, header.limit()));
        }
    }
}
