package dev.amphib.internal.util;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Off-heap working memory, in a file that the system removes however the process ends. */
public final class Scratch implements AutoCloseable {
    private static final long MOST_IN_MEMORY = 1 << 27;

    private final Path folder;
    private final MappedRegions regions;
    private @Nullable Arena memory;
    private long spareMemory;

    public Scratch(Path folder) {
        this.folder = folder;
        this.regions = new MappedRegions(openFile(folder));
    }

    /** For work that comes often, and should not wear the disk unless it is large. */
    public static Scratch inMemoryAtFirst(Path folder) {
        Scratch scratch = new Scratch(folder);
        scratch.memory = Arena.ofShared();
        scratch.spareMemory = MOST_IN_MEMORY;
        return scratch;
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

    public Path folder() {
        return folder;
    }

    public MemorySegment bytes(long count) {
        if (memory != null && count <= spareMemory) {
            spareMemory -= count;
            return memory.allocate(count, Long.BYTES);
        }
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
        CloseHelper.quietClose(memory);
    }
}
