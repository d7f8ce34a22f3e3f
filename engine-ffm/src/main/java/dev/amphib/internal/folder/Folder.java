package dev.amphib.internal.folder;

import dev.amphib.AmphibException;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.runtime.Faults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The names of a catalogue's files. It touches no file that is named otherwise. */
public record Folder(Path path, Disk disk) {

    private static final Pattern NUMBERED =
            Pattern.compile("segment-\\d+\\.mag|writes-\\d+\\.log|queries-\\d+\\.sample");
    private static final Pattern UNFINISHED = Pattern.compile("\\.amphib-.*\\.building");

    public Path manifest() {
        return path.resolve("manifest");
    }

    public Path nextManifest() {
        return path.resolve("manifest.new");
    }

    Path lock() {
        return path.resolve("lock");
    }

    public Path segment(long number) {
        return numbered("segment-", number, ".mag");
    }

    public Path log(long number) {
        return numbered("writes-", number, ".log");
    }

    public Path sample(long number) {
        return numbered("queries-", number, ".sample");
    }

    private Path numbered(String prefix, long number, String suffix) {
        return path.resolve(prefix + String.format(Locale.ROOT, "%06d", number) + suffix);
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(path)) {
            return files.sorted().toList();
        }
    }

    /** Makes the folder if it is absent, and refuses one that holds anything but what an unfinished start leaves. */
    public void requireUnused() throws IOException {
        Faults.checkMappable(path);
        if (Files.exists(path) && !Files.isDirectory(path)) {
            throw new AmphibException(
                    AmphibException.Reason.NOT_AN_INDEX, path + ": is a file, but a catalogue is a folder");
        }
        create(path.toAbsolutePath());
        for (Path file : files()) {
            boolean isLeftover = ((file.equals(lock()) || file.equals(log(1))) && Files.size(file) == 0)
                    || (file.equals(nextManifest()) && Files.exists(lock()));
            if (!isLeftover && !file.endsWith("lost+found")) {
                throw new AmphibException(
                        AmphibException.Reason.NOT_AN_INDEX,
                        path + ": is not a catalogue, and holds other things, such as " + file.getFileName()
                                + ". Name a new or empty folder");
            }
        }
    }

    private void create(Path folder) throws IOException {
        Path parent = folder.getParent();
        if (parent != null && !Files.isDirectory(folder)) {
            create(parent);
            Files.createDirectories(folder);
            disk.syncFolder(parent);
        }
    }

    /** Deletes the numbered files that nothing needs and, if no build is under way, what dead ones left. */
    public void removeAllBut(Predicate<Path> isNeeded, boolean unfinishedToo) {
        try {
            for (Path file : files()) {
                String name = String.valueOf(file.getFileName());
                if (NUMBERED.matcher(name).matches()
                        ? !isNeeded.test(file)
                        : unfinishedToo && UNFINISHED.matcher(name).matches()) {
                    remove(file);
                }
            }
        } catch (IOException e) {
            // The next checkpoint tries again.
        }
    }

    public void remove(Path file) {
        try {
            disk.delete(file);
        } catch (IOException stillMapped) {
            // The next checkpoint tries again.
        }
    }

    public long bytes() {
        try {
            return files().stream().mapToLong(file -> file.toFile().length()).sum();
        } catch (IOException e) {
            throw AmphibException.of(path, e);
        }
    }

    /** Copies an index from its mapping, which holds even once its name is gone. */
    public void copy(IndexFile index, Path target) throws IOException {
        try (Disk.Output out = disk.create(target)) {
            byte[] chunk = new byte[1 << 20];
            for (long at = 0; at < index.header().fileLength(); at += chunk.length) {
                Faults.checkInterrupt();
                out.write(chunk, 0, index.readBytes(at, chunk));
            }
            out.sync();
        }
    }

    public static AmphibException damaged(Path file, String cause) {
        return new AmphibException(
                AmphibException.Reason.CORRUPT,
                file + ": the catalogue is damaged: " + cause + ". Restore it from a backup");
    }
}
