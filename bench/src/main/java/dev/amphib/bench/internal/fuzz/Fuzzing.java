package dev.amphib.bench.internal.fuzz;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.UUID;
import java.util.zip.CRC32C;

/** What the fuzzers share. */
final class Fuzzing {
    private Fuzzing() {}

    static Path scratchFile() {
        Path file = Path.of(System.getProperty("java.io.tmpdir"), "amphib-fuzz-" + UUID.randomUUID());
        file.toFile().deleteOnExit();
        return file;
    }

    static int crc(ByteBuffer file, int from, int length) {
        CRC32C crc = new CRC32C();
        crc.update(file.slice(from, length));
        return (int) crc.getValue();
    }
}
