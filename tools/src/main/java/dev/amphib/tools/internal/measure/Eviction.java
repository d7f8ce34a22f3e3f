package dev.amphib.tools.internal.measure;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Drops the pages of an index's own files from memory, to time it as if memory were short. It needs Linux, and no privilege. */
public final class Eviction {
    /** What is dropped. */
    public enum Part {
        VECTORS,
        ALL
    }

    private static final Path MAPS = Path.of("/proc/self/maps");
    private static final Path IO = Path.of("/proc/self/io");

    /** The value of both MADV_DONTNEED and POSIX_FADV_DONTNEED. */
    private static final int DONT_NEED = 4;

    /** The header's table of sections, and the id that the vectors have in it. */
    private static final int SECTIONS_AT = 256;

    private static final int SECTION_BYTES = 32;
    private static final int HEADER_BYTES = 4096;
    private static final int VECTORS_ID = 1;

    /** The largest page of any system. */
    private static final long PAGE = 1 << 16;

    private record Range(Path file, long address, long offset, long length) {}

    private final List<Range> ranges;
    private final MethodHandle madvise;
    private final MethodHandle fadvise;
    private final MethodHandle open;
    private final MethodHandle close;

    /** Takes an index file or a folder of them, which this process has open. */
    public Eviction(Path index, Part part) {
        if (!Files.isReadable(MAPS) || !Files.isReadable(IO)) {
            throw new IllegalArgumentException("--cold needs Linux, with " + MAPS + " and " + IO);
        }
        this.ranges = rangesOf(index, part);
        this.madvise = link("madvise", ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG, ValueLayout.JAVA_INT);
        this.fadvise = link(
                "posix_fadvise",
                ValueLayout.JAVA_INT,
                ValueLayout.JAVA_LONG,
                ValueLayout.JAVA_LONG,
                ValueLayout.JAVA_INT);
        this.open = link("open", ValueLayout.ADDRESS, ValueLayout.JAVA_INT);
        this.close = link("close", ValueLayout.JAVA_INT);
    }

    @SuppressWarnings("restricted")
    private static MethodHandle link(String name, ValueLayout... arguments) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(
                linker.defaultLookup().findOrThrow(name), FunctionDescriptor.of(ValueLayout.JAVA_INT, arguments));
    }

    private static List<Range> rangesOf(Path index, Part part) {
        try {
            Path real = index.toRealPath();
            List<Range> ranges = new ArrayList<>();
            for (String line : new String(Files.readAllBytes(MAPS), StandardCharsets.UTF_8)
                    .lines()
                    .toList()) {
                // start-end permissions offset device inode path
                String[] fields = line.split("[ -]+", 3);
                Path file = line.contains("/") ? Path.of(line.substring(line.indexOf('/'))) : null;
                if (file != null
                        && file.startsWith(real)
                        && (file.equals(real) || file.toString().endsWith(".mag"))) {
                    long start = Long.parseUnsignedLong(fields[0], 16);
                    long length = Long.parseUnsignedLong(fields[1], 16) - start;
                    ranges.add(part == Part.ALL ? new Range(file, start, 0, length) : vectorsOf(file, start));
                }
            }
            return ranges;
        } catch (IOException e) {
            throw AmphibException.of(index, e);
        }
    }

    private static Range vectorsOf(Path file, long address) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            ByteBuffer header = ByteBuffer.wrap(in.readNBytes(HEADER_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
            int at = SECTIONS_AT;
            while (header.getInt(at) != VECTORS_ID) {
                at += SECTION_BYTES;
            }
            long offset = header.position(at + 2 * Integer.BYTES).getLong();
            long from = Math.ceilDiv(offset, PAGE) * PAGE;
            return new Range(file, address + from, from, Math.max(0, offset + header.getLong() - from) / PAGE * PAGE);
        }
    }

    /** The system keeps a page for as long as it is mapped, so the mapping lets go first. */
    public void run() {
        for (Range range : ranges) {
            try (Arena arena = Arena.ofConfined()) {
                int file = call(open, arena.allocateFrom(range.file().toString()), 0);
                boolean isDone = file >= 0
                        && (range.length() == 0
                                || (call(madvise, range.address(), range.length(), DONT_NEED) == 0
                                        && call(fadvise, file, range.offset(), range.length(), DONT_NEED) == 0));
                call(close, file);
                if (!isDone) {
                    throw new AmphibException(
                            AmphibException.Reason.IO, range.file() + ": the system would not drop its pages");
                }
            }
        }
    }

    private static int call(MethodHandle function, Object... arguments) {
        try {
            return (int) function.invokeWithArguments(arguments);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    /** What this process has read from disks so far. */
    public static long bytesRead() {
        try {
            return Files.readAllLines(IO).stream()
                    .filter(line -> line.startsWith("read_bytes:"))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
        } catch (IOException e) {
            throw AmphibException.of(IO, e);
        }
    }
}
