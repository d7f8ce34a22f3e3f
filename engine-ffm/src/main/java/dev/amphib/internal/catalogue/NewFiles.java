package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.internal.build.ingest.AttributeImport;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.column.StoredColumn;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;

/**
 * The files that one change adds to a folder. Each is written under a name of its own, so that it cannot replace a file of a folder
 * that has taken this one's place. Those that no manifest can have listed are removed on closing, as the disk may be full.
 */
final class NewFiles implements AutoCloseable {
    /** Writes a file. */
    interface Making {
        void writeTo(Path path) throws IOException;
    }

    private final Journal journal;
    private final BooleanSupplier cancelled;
    private final List<Runnable> endings = new ArrayList<>();
    private boolean mayBeListed;

    NewFiles(Journal journal, BooleanSupplier cancelled) {
        this.journal = journal;
        this.cancelled = cancelled;
    }

    Segment segment(Making making) {
        long number = journal.reserve();
        Segment segment = Segment.open(number, write(number, journal.folder.segment(number), making));
        endings.add(segment.refCount()::release);
        return segment;
    }

    /** Writes new columns for a segment, given each of its rows' values. */
    ColumnFile columns(Segment segment, Map<String, AttributeType> types, IntFunction<Map<String, ?>> valuesOf) {
        return columns(segment, writer -> {
            try (Workers workers = new Workers(1, _ -> {}, cancelled)) {
                new AttributeImport(Attributes.of(segment.rows(), types, valuesOf), segment.rows(), workers)
                        .write(segment.file.graph().nodes(), writer);
            }
        });
    }

    /** The same, given what writes their sections. */
    ColumnFile columns(Segment segment, Consumer<IndexWriter> sections) {
        long number = journal.reserve();
        Making making = path -> journal.folder.disk().build(path, () -> {
            try (IndexWriter writer = new IndexWriter(path)) {
                sections.accept(writer);
                writer.commit(segment.file.header().shape());
            }
        });
        ColumnFile file = ColumnFile.open(number, write(number, journal.folder.columns(number), making), segment.file);
        endings.add(file.refCount()::release);
        return file;
    }

    /** The same, with the values that a view has for the ids of its rows. */
    ColumnFile columnsFrom(View view, Segment segment, List<String> names) {
        view.segments().forEach(reader -> verify(reader, names));
        Map<String, AttributeType> types = new LinkedHashMap<>();
        names.forEach(
                name -> types.put(name, Objects.requireNonNull(view.types().get(name))));
        List<String> read = names.size() == view.types().size() ? null : names;
        try (Scratch scratch = Scratch.inMemoryAtFirst(journal.folder.path())) {
            IntColumn rows = scratch.ints(segment.rows());
            IntStream.range(0, segment.rows()).forEach(row -> rows.set(row, view.rowOf(segment.file.id(row))));
            return columns(segment, types, row -> rows.get(row) < 0 ? Map.of() : view.attributes(rows.get(row), read));
        }
    }

    /** Checks the stored columns of some attributes, as fresh checksums must not vouch for old damage. */
    static void verify(LeafReader reader, Collection<String> names) {
        List<StoredColumn> columns = names.stream()
                .map(reader.columns()::stored)
                .filter(Objects::nonNull)
                .toList();
        columns.stream()
                .map(StoredColumn::file)
                .filter(Objects::nonNull)
                .distinct()
                .forEach(ColumnFile::verifyChecksums);
        if (columns.stream().anyMatch(column -> column.file() == null)) {
            ((Segment) reader.leaf()).file.verifyAttributes();
        }
    }

    private Path write(long number, Path path, Making making) {
        Path staged = journal.folder.stagedSegment(number);
        endings.add(() -> {
            if (!mayBeListed) {
                journal.folder.remove(path);
                // Its name is this writer's alone, wherever it has landed.
                CloseHelper.quietClose(() -> Files.deleteIfExists(staged));
            }
            journal.giveBack(number);
        });
        try {
            making.writeTo(staged);
            journal.folder.disk().rename(staged, path);
            return path;
        } catch (IOException e) {
            throw AmphibException.of(path, e);
        }
    }

    /** Has the journal list them, if an edit returns true. */
    boolean commit(Predicate<ViewEdit> listing) {
        return journal.restructure(() -> journal.change(edit -> {
            mayBeListed = listing.test(edit);
            return mayBeListed;
        }));
    }

    @Override
    public void close() {
        endings.reversed().forEach(Runnable::run);
    }
}
