package dev.amphib.internal.runtime;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Off-heap working memory, in a file that the system removes however the process ends. */
public final class Scratch implements AutoCloseable {
    private final Path folder;
    private final MappedRegions regions;

    public Scratch(Path folder) {
        this.folder = folder;
        this.regions = new MappedRegions(openFile(folder));
    }

    private static FileChannel openFile(Path folder) {
        try {
            return FileChannel.open(
                    folder.resolve(".amphib-" + UUID.randomUUID() + ".scratch"),
                    StandardOpenOption.CREATE_NEW,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw AmphibException.of(folder, e);
        }
    }

    public MemorySegment bytes(long count) {
        try {
            return regions.append(count).asSlice(0, count);
        } catch (IOException e) {
            throw AmphibException.of(folder, e);
        }
    }

    public IntColumn ints(long count) {
        return new IntColumn(bytes(count * Integer.BYTES));
    }

    @Override
    public void close() {
        regions.close();
    }
}
