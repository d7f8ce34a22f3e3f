package dev.amphib.io.internal.results;

import dev.amphib.AmphibException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Where results go. A regular file is written beside its target, so that a failed search destroys nothing. */
public final class OutputFile implements AutoCloseable {
    /** A step that writes. */
    public interface Write {
        void run() throws IOException;
    }

    private final Path target;
    private final @Nullable Path staged;
    private final OutputStream stream;
    private final boolean owned;

    private OutputFile(Path target, @Nullable Path staged, OutputStream stream, boolean owned) {
        this.target = target;
        this.staged = staged;
        this.stream = new BufferedOutputStream(stream, 1 << 16);
        this.owned = owned;
    }

    public static OutputFile of(OutputStream stream) {
        return new OutputFile(Path.of("output"), null, stream, false);
    }

    public static OutputFile of(Path target) {
        try {
            if (Files.exists(target) && (!Files.isRegularFile(target) || Files.isSymbolicLink(target))) {
                return new OutputFile(target, null, Files.newOutputStream(target), true);
            }
            Path staged = target.resolveSibling(".amphib-" + UUID.randomUUID() + ".partial");
            staged.toFile().deleteOnExit();
            return new OutputFile(target, staged, Files.newOutputStream(staged, StandardOpenOption.CREATE_NEW), true);
        } catch (IOException e) {
            throw AmphibException.of(target, e);
        }
    }

    public OutputStream stream() {
        return stream;
    }

    public void attempt(Write write) {
        try {
            write.run();
        } catch (IOException e) {
            throw AmphibException.of(target, e);
        } catch (UncheckedIOException e) {
            throw AmphibException.of(target, Objects.requireNonNull(e.getCause()));
        }
    }

    public void commit() {
        attempt(() -> {
            stream.flush();
            if (staged != null) {
                stream.close();
                Files.move(staged, target, StandardCopyOption.ATOMIC_MOVE);
            }
        });
    }

    @Override
    public void close() {
        attempt(() -> {
            try (OutputStream _ = owned ? stream : null) {
                if (staged != null) {
                    Files.deleteIfExists(staged);
                }
            }
        });
    }
}
