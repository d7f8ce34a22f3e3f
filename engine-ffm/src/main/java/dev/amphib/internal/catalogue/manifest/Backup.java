package dev.amphib.internal.catalogue.manifest;

import dev.amphib.AmphibException;
import dev.amphib.internal.catalogue.folder.Disk;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.WriteLock;
import dev.amphib.internal.catalogue.view.CurrentView;
import dev.amphib.internal.catalogue.view.Sample;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.FramedFile;
import dev.amphib.internal.store.Header;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.util.Faults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Copies a view to a folder, which has the new state only once all of it is there. An earlier backup of the same catalogue
 * keeps the segments that it has, and serves its old state until then.
 */
public final class Backup {
    private static final String ADVICE = "Name a new or empty folder, or an earlier backup of this catalogue";

    private Backup() {}

    /**
     * Copies the latest state.
     *
     * @param refresh brings the view up to date, so that a reader never takes back what its writer has backed up
     */
    public static void run(CurrentView current, Runnable refresh, Supplier<History> history, Path target) {
        Folder named = new Folder(target, Disk.REAL);
        try {
            // No lock file is put in a folder that is not ours.
            earlierBackup(named, current.peek().schema());
            try (WriteLock lock = WriteLock.take(named)) {
                Folder folder = lock.folder();
                refresh.run();
                try (View view = current.hold()) {
                    History reached = history.get();
                    Manifest earlier = earlierBackup(folder, view.schema());
                    if (earlier != null && !reached.includes(earlier.originPosition())) {
                        throw Faults.badInput(
                                target + ": cannot take a backup of " + view.name()
                                        + ", as it has writes that this copy of the catalogue lacks. Name a new or empty folder");
                    }
                    try {
                        Checkpoint.tidy(folder);
                        copy(view, reached.position(), folder, earlier);
                    } finally {
                        Checkpoint.tidy(folder);
                    }
                }
            }
        } catch (IOException e) {
            throw AmphibException.of(target, e);
        }
    }

    /** Null for an unused folder. Refuses any whose items a backup would destroy. */
    private static @Nullable Manifest earlierBackup(Folder folder, Schema schema) throws IOException {
        if (!Files.exists(folder.manifest())) {
            folder.requireUnused("cannot take a backup, as it", ADVICE);
            return null;
        }
        Manifest manifest = Manifest.read(folder);
        if (manifest.origin() != schema.identity()) {
            throw new AmphibException(
                    AmphibException.Reason.NOT_AN_INDEX,
                    folder.path() + ": cannot take a backup, as it holds "
                            + (manifest.origin() != 0
                                    ? "a backup of another catalogue"
                                    : "a catalogue that is no backup, or a backup that has been written to since or is from an earlier release")
                            + ". " + ADVICE);
        }
        return manifest;
    }

    private static void copy(View view, History.Position position, Folder folder, @Nullable Manifest earlier)
            throws IOException {
        Map<Header, Long> present = earlier == null ? new HashMap<>() : headersOf(folder, earlier);
        long next = earlier == null ? 1 : earlier.nextNumber();
        List<Manifest.Entry> entries = new ArrayList<>();
        for (LeafReader reader : view.segments().stream()
                .sorted(Comparator.comparingLong(reader -> ((Segment) reader.leaf()).number))
                .toList()) {
            Segment segment = (Segment) reader.leaf();
            Map<Long, FramedFile> files = new LinkedHashMap<>(Map.of(segment.number, segment.file));
            reader.columns().files().forEach(file -> files.put(file.number, file));
            Map<Long, Long> numbers = new HashMap<>();
            for (Map.Entry<Long, FramedFile> file : files.entrySet()) {
                Long number = present.remove(file.getValue().header());
                if (number == null) {
                    number = Math.max(next, file.getKey());
                    next = number + 1;
                    file.getValue().verifyChecksums();
                    folder.copy(
                            file.getValue(),
                            file.getKey() == segment.number ? folder.segment(number) : folder.columns(number));
                }
                numbers.put(file.getKey(), number);
            }
            LongUnaryOperator renumbered = own -> Objects.requireNonNull(numbers.get(own));
            entries.add(Manifest.Entry.of(reader, renumbered.applyAsLong(segment.number), renumbered));
        }
        Sample sample = view.sample();
        long sampleNumber =
                sample == null ? 0 : earlier != null && hasSample(folder, earlier, sample) ? earlier.sample() : next++;
        if (sample != null && (earlier == null || sampleNumber != earlier.sample())) {
            new Sample(sampleNumber, sample.queries()).write(folder);
        }
        Schema schema = view.schema();
        Schema own = schema.withIdentity(
                earlier == null ? Manifest.newIdentity() : earlier.schema().identity());
        Checkpoint.write(
                        folder,
                        view,
                        new Manifest(
                                next,
                                0,
                                sampleNumber,
                                next + 1,
                                own,
                                entries,
                                History.UNNAMED,
                                schema.identity(),
                                position))
                .close();
    }

    /** A header holds its sections' checksums, and so tells one segment from another. One that is damaged is copied again. */
    private static Map<Header, Long> headersOf(Folder folder, Manifest manifest) {
        Map<Header, Long> numbers = new HashMap<>();
        for (Manifest.Entry entry : manifest.segments()) {
            try (IndexFile file = IndexFile.open(folder.segment(entry.number()))) {
                file.verifyChecksums();
                numbers.put(file.header(), entry.number());
                for (long number : entry.columnFiles()) {
                    ColumnFile columns = ColumnFile.open(number, folder.columns(number), file);
                    try {
                        columns.verifyChecksums();
                        numbers.put(columns.header(), number);
                    } finally {
                        columns.refCount().release();
                    }
                }
            } catch (AmphibException damaged) {
                Faults.checkInterrupt();
            }
        }
        return numbers;
    }

    private static boolean hasSample(Folder folder, Manifest manifest, Sample sample) {
        try {
            return manifest.sample() != 0
                    && Arrays.deepEquals(
                            Sample.read(folder, manifest.sample(), manifest.schema())
                                    .queries(),
                            sample.queries());
        } catch (IOException | AmphibException damaged) {
            return false;
        }
    }
}
