package dev.amphib.internal.catalogue.folder;

import dev.amphib.AmphibException;
import dev.amphib.internal.store.FramedFile;
import dev.amphib.internal.util.Faults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The names of a catalogue's files. It touches no file that is named otherwise. */
public record Folder(Path path, Disk disk) {

    private static final Pattern NUMBERED =
            Pattern.compile("segment-\\d+\\.mag|attributes-\\d+\\.columns|writes-\\d+\\.log|queries-\\d+\\.sample");
    private static final Pattern STAGED =
            Pattern.compile("\\.amphib-.*\\.building|segment-\\d+-\\p{XDigit}+\\.new|manifest(-\\d+)?\\.new");

    /** What file browsers, version control and file systems leave in a folder that its user takes for empty. */
    private static final Pattern LITTER = Pattern.compile(
            "(?i)\\.DS_Store|\\._.+|\\.localized|\\.directory|Thumbs\\.db|desktop\\.ini|\\.git(keep|ignore|attributes)|\\.keep|\\.nfs\\w+|lost\\+found|\\.snapshot");

    public Path manifest() {
        return path.resolve("manifest");
    }

    /** Where a manifest is written before it is renamed into place. No two have one name, even from two writers. */
    public Path stagedManifest(long log) {
        return numbered("manifest-", log, ".new");
    }

    /** The same for a segment or its columns. */
    public Path stagedSegment(long number) {
        return numbered(
                "segment-",
                number,
                "-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".new");
    }

    Path mark() {
        return path.resolve("writer.mark");
    }

    Path lock() {
        return path.resolve("lock");
    }

    public Path segment(long number) {
        return numbered("segment-", number, ".mag");
    }

    public Path columns(long number) {
        return numbered("attributes-", number, ".columns");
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

    /** Makes the folder if it is absent, and refuses one that holds anything but litter and what an unfinished start leaves. */
    public void requireUnused(String problem, String advice) throws IOException {
        Faults.checkMappable(path);
        if (Files.exists(path) && !Files.isDirectory(path)) {
            throw new AmphibException(
                    AmphibException.Reason.NOT_AN_INDEX, path + ": is a file, but a catalogue is a folder");
        }
        create(path.toAbsolutePath());
        for (Path file : files()) {
            boolean isLeftover = ((file.equals(lock()) || file.equals(log(1)))
                            && file.toFile().length() == 0)
                    || ((file.equals(mark()) || isNamed(file, STAGED)) && Files.exists(lock()));
            if (!isLeftover && !isNamed(file, LITTER)) {
                throw new AmphibException(
                        AmphibException.Reason.NOT_AN_INDEX,
                        path + ": " + problem + " holds other things, such as " + file.getFileName() + ". " + advice);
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

    private static boolean isNamed(Path file, Pattern names) {
        return names.matcher(String.valueOf(file.getFileName())).matches();
    }

    /** The highest number that a file has, or 0. */
    public long highestNumber() throws IOException {
        return files().stream()
                .filter(file -> isNamed(file, NUMBERED))
                .map(file -> String.valueOf(file.getFileName()).replaceAll("\\D", ""))
                .filter(digits -> digits.length() < 18)
                .mapToLong(Long::parseLong)
                .max()
                .orElse(0);
    }

    /** Deletes what a writer was about to rename into place. */
    public void removeStaged() throws IOException {
        for (Path file : files()) {
            if (isNamed(file, STAGED) && String.valueOf(file.getFileName()).endsWith(".new")) {
                disk.delete(file);
            }
        }
    }

    /** Deletes the numbered files that nothing needs and, if no build is under way, what dead ones left. */
    public void removeAllBut(Predicate<Path> isNeeded, boolean stagedToo) {
        try {
            files().stream()
                    .filter(file -> isNamed(file, NUMBERED) ? !isNeeded.test(file) : stagedToo && isNamed(file, STAGED))
                    .forEach(this::remove);
        } catch (IOException e) {
            // The next checkpoint tries again.
        }
    }

    public void remove(Path file) {
        try {
            disk.delete(file);
        } catch (IOException | AmphibException stillMappedOrNoLongerOurs) {
            // The next checkpoint or opening tries again.
        }
    }

    public long bytes() {
        try {
            return files().stream().mapToLong(file -> file.toFile().length()).sum();
        } catch (IOException e) {
            throw AmphibException.of(path, e);
        }
    }

    /** Copies a file from its mapping, which holds even once its name is gone. */
    public void copy(FramedFile index, Path target) throws IOException {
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
                file + ": the catalogue is damaged: " + cause + ". Restore it from a backup, or repair it");
    }
}
