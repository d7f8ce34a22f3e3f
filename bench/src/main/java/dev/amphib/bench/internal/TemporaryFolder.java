package dev.amphib.bench.internal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** A new folder, which closing removes with all that it holds. */
final class TemporaryFolder implements Closeable {
    private final Path path;

    TemporaryFolder(Path parent) throws IOException {
        this.path = Files.createTempDirectory(parent, "temporary-");
    }

    Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.walk(path)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
