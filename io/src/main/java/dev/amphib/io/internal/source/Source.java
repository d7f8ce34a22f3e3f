package dev.amphib.io.internal.source;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** One input, and the owner of every mapping and scratch file made from it. */
public final class Source implements AutoCloseable {
    public static final int MAX_DIMENSION = 65_536;
    public static final int MAX_ROWS = 2_000_000_000;
    public static final int MAX_ID_BYTES = 4_096;

    private static final int BUFFER = 1 << 16;
    private static final long MOST_IN_MEMORY = 1 << 28;
    private static final Pattern COPY_NAME = Pattern.compile("\\.amphib-(\\d{1,18})-\\d+\\.input");

    /** A step that reads the input. */
    public interface Step<T> {
        T run() throws IOException;
    }

    private final String name;
    private Choices choices;
    private final Map<Path, Path> converted = new HashMap<>();
    private final AtomicLong spareMemory = new AtomicLong();
    private final Arena arena = Arena.ofShared();
    private final Deque<Closeable> resources = new ArrayDeque<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private Path path;
    private boolean gzipped;

    private Source(String name, Path path, Choices choices) {
        this.name = name;
        this.path = path;
        this.choices = choices;
    }

    public static Source of(Path path, Choices choices) {
        Source source = new Source(path.toString(), path, choices);
        return source.closeIfFails(() -> {
            if (Files.isDirectory(path)) {
                return source;
            }
            if (!Files.isRegularFile(path) || !path.getFileSystem().equals(FileSystems.getDefault())) {
                // A pipe can be read only once, and an entry of a jar cannot be mapped.
                try (InputStream pipe = Files.newInputStream(path)) {
                    source.path = source.copyToScratch(pipe);
                }
            }
            return source.detectGzip();
        });
    }

    public static Source of(InputStream stream, String name, Choices choices) {
        Source source = new Source(name, choices.scratchFolder, choices);
        return source.closeIfFails(() -> {
            source.path = source.copyToScratch(stream);
            return source.detectGzip();
        });
    }

    private Source detectGzip() throws IOException {
        byte[] head = head();
        gzipped = head.length > 3 && head[0] == 0x1F && head[1] == (byte) 0x8B && head[2] == 8 && (head[3] & 0xE0) == 0;
        return this;
    }

    private Path copyToScratch(InputStream stream) throws IOException {
        return writeScratch(stream::transferTo);
    }

    /** Writes a scratch file. */
    public interface Writing {
        void writeTo(OutputStream out) throws IOException;
    }

    /** A scratch file that stands for one of the input's, in another format. It is written once. */
    public Path converted(Path file, Writing writing) throws IOException {
        Path copy = converted.get(file);
        if (copy == null) {
            copy = writeScratch(writing);
            converted.put(file, copy);
        }
        return copy;
    }

    private Path writeScratch(Writing writing) throws IOException {
        Path copy = inScratchFolder(() -> {
            removeOrphanedCopies();
            return Files.createTempFile(
                    choices.scratchFolder, ".amphib-" + ProcessHandle.current().pid() + "-", ".input");
        });
        resources.push(() -> Files.deleteIfExists(copy));
        copy.toFile().deleteOnExit();
        try (OutputStream out = Files.newOutputStream(copy)) {
            writing.writeTo(out);
        }
        return copy;
    }

    /** A copy needs a name for libraries to open it by, so unlike other scratch it outlives a killed process. */
    private void removeOrphanedCopies() throws IOException {
        try (DirectoryStream<Path> copies = Files.newDirectoryStream(choices.scratchFolder, ".amphib-*.input")) {
            for (Path copy : copies) {
                Matcher owner = COPY_NAME.matcher(String.valueOf(copy.getFileName()));
                if (owner.matches()
                        && ProcessHandle.of(Long.parseLong(owner.group(1))).isEmpty()) {
                    copy.toFile().delete();
                }
            }
        }
    }

    /** Runs a step, and words any failure of it, which third-party readers report in many ways. */
    public <T> T closeIfFails(Step<T> step) {
        boolean succeeded = false;
        try {
            T result = step.run();
            succeeded = true;
            return result;
        } catch (AmphibException e) {
            throw e;
        } catch (EOFException | ZipException e) {
            throw fault("is cut short or damaged" + (e.getMessage() == null ? "" : ": " + e.getMessage()));
        } catch (IOException e) {
            throw ioFault(e);
        } catch (UncheckedIOException e) {
            throw ioFault(Objects.requireNonNull(e.getCause()));
        } finally {
            if (!succeeded) {
                close();
            }
        }
    }

    /** Runs a third-party reader, which may report a damaged file with any exception. */
    public <T> T throughLibrary(String format, Step<T> step) {
        try {
            return step.run();
        } catch (AmphibException e) {
            throw e;
        } catch (IOException | RuntimeException | StackOverflowError e) {
            if (e.getCause() instanceof OutOfMemoryError exhausted) {
                throw exhausted;
            }
            throw new AmphibException(
                    Reason.BAD_INPUT,
                    name + ": cannot be read as " + format + "; it may be cut short or damaged: " + e.getMessage(),
                    e);
        }
    }

    private AmphibException ioFault(IOException e) {
        return AmphibException.of(
                e instanceof FileSystemException f && f.getFile() != null ? Path.of(f.getFile()) : Path.of(name), e);
    }

    public AmphibException fault(String cause) {
        return new AmphibException(Reason.BAD_INPUT, name + ": " + cause);
    }

    /** Refuses an empty matrix or one past the limits, before anything is allocated for it. */
    public void checkShape(long rows, long columns) {
        if (rows == 0) {
            throw fault("has no rows");
        }
        if (rows < 0 || rows > MAX_ROWS) {
            throw fault("claims " + rows + " rows; the limit is " + MAX_ROWS);
        }
        if (columns < 1 || columns > MAX_DIMENSION) {
            throw fault("has dimension " + columns + "; it must be from 1 to " + MAX_DIMENSION);
        }
    }

    /** Records something that the user should be told was read or assumed. */
    public void note(String note) {
        notes.add(note);
    }

    public String notes() {
        return String.join("; ", notes);
    }

    public String name() {
        return name;
    }

    public String extension() {
        String lower = name.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        return lower.substring(lower.lastIndexOf('.') + 1);
    }

    public Choices choices() {
        return choices;
    }

    /** Takes in what the file says of itself. */
    public void amend(Consumer<Choices> change) {
        choices = choices.copy();
        change.accept(choices);
    }

    /** For input that comes often, and should not wear the disk unless it is large. */
    public void spoolInMemoryAtFirst() {
        spareMemory.set(MOST_IN_MEMORY);
    }

    public Path rawPath() {
        return path;
    }

    /** The content from its start, decompressed. */
    public InputStream open() throws IOException {
        InputStream raw = Files.newInputStream(path);
        if (!gzipped) {
            return new BufferedInputStream(raw, BUFFER);
        }
        resources.push(raw);
        return new BufferedInputStream(new GZIPInputStream(raw, BUFFER), BUFFER);
    }

    public byte[] head() throws IOException {
        try (InputStream in = open()) {
            return in.readNBytes(BUFFER);
        }
    }

    /** The content as a file that can be read at random. */
    public Path seekable() throws IOException {
        if (gzipped) {
            try (InputStream in = open()) {
                path = copyToScratch(in);
            }
            gzipped = false;
        }
        return path;
    }

    public MemorySegment map() throws IOException {
        try (FileChannel channel = FileChannel.open(seekable())) {
            return channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
        }
    }

    /** Closes a resource along with this source. */
    public void own(Closeable resource) {
        resources.push(resource);
    }

    private <T> T inScratchFolder(Step<T> step) {
        try {
            return step.run();
        } catch (IOException e) {
            throw new AmphibException(
                    Reason.IO,
                    name + ": needs a scratch file, but cannot make one in "
                            + AmphibException.of(choices.scratchFolder, e).getMessage()
                            + ". Name another folder with --scratch, or ReadOptions.scratchFolder",
                    e);
        }
    }

    public Spool spool() throws IOException {
        FileChannel channel = inScratchFolder(() -> FileChannel.open(
                choices.scratchFolder.resolve(".amphib-" + UUID.randomUUID() + ".scratch"),
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE));
        resources.push(channel);
        Spool spool = new Spool(channel, arena, choices.scratchFolder, spareMemory);
        resources.push(spool::freeChunks);
        return spool;
    }

    /** Names a failure to read a mapping of this input. */
    public AmphibException explain(Throwable failure) {
        return arena.scope().isAlive()
                ? new AmphibException(Reason.IO, name + ": was cut short while open", failure)
                : new AmphibException(Reason.CLOSED, name + ": is closed");
    }

    @Override
    public void close() {
        if (arena.scope().isAlive()) {
            arena.close();
        }
        while (!resources.isEmpty()) {
            try {
                resources.pop().close();
            } catch (IOException ignored) {
                // Nothing is lost: these were only read, or are scratch.
            }
        }
    }
}
