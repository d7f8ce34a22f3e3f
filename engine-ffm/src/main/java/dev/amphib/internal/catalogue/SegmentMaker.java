package dev.amphib.internal.catalogue;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Progress;
import dev.amphib.Vectors;
import dev.amphib.internal.build.IndexMaker;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.merge.MergePolicy;
import dev.amphib.internal.catalogue.view.LeafEdit;
import dev.amphib.internal.catalogue.view.LiveRows;
import dev.amphib.internal.catalogue.view.Sample;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.monitor.Monitor.Counter;
import dev.amphib.internal.monitor.Span;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes new segments, and has the journal list them. */
record SegmentMaker(
        Journal journal, MergePolicy policy, int threads, Consumer<Progress> listener, BooleanSupplier cancelled) {
    /** Makes a segment, and has an edit list it. */
    void add(NewFiles.Making making, BiConsumer<ViewEdit, Segment> listing) {
        try (NewFiles files = new NewFiles(journal, cancelled)) {
            Segment segment = files.segment(making);
            files.commit(edit -> {
                listing.accept(edit, segment);
                return true;
            });
        }
    }

    private IndexMaker maker(View view) {
        Sample sample = view.sample();
        return new IndexMaker(threads, listener, cancelled, sample == null ? null : Vectors.of(sample.queries()));
    }

    /** Makes the segment of a large write. Beside others, a small one would have its graph only until their merge. */
    NewFiles.Making writing(View view, Settings settings, Vectors vectors, Ids ids, @Nullable Attributes attributes) {
        Settings chosen = (view.segments().isEmpty() ? policy : policy.sparing())
                .settingsFor(settings, vectors.size(), view.live());
        return path ->
                journal.folder.disk().build(path, () -> maker(view).build(chosen, vectors, ids, attributes, path));
    }

    /** Makes a segment of vectors that are to be the only ones. The sample is of another model's queries. */
    NewFiles.Making ofNewModel(Settings settings, Vectors vectors, Ids ids, @Nullable Attributes attributes) {
        return path -> journal.folder
                .disk()
                .build(
                        path,
                        () -> new IndexMaker(threads, listener, cancelled, null)
                                .build(
                                        policy.settingsFor(settings, vectors.size(), vectors.size()),
                                        vectors,
                                        ids,
                                        attributes,
                                        path));
    }

    /** Writes the live rows of some segments as one segment. */
    private void writeMerged(View view, List<LeafReader> inputs, Path path) throws IOException {
        for (LeafReader input : inputs) {
            // Fresh checksums must not vouch for old damage.
            if (input.leaf() instanceof Segment segment) {
                segment.file.verifyChecksums();
                input.columns().files().forEach(ColumnFile::verifyChecksums);
            }
        }
        try (Scratch scratch = new Scratch(journal.folder.path())) {
            LiveRows live = new LiveRows(view.schema(), inputs, scratch);
            Vectors vectors = live.vectors();
            Settings settings = policy.settingsFor(view.schema().settings(), vectors.size(), view.live());
            journal.folder
                    .disk()
                    .build(
                            path,
                            () -> maker(view)
                                    .merge(
                                            settings,
                                            live.ancestor(settings),
                                            vectors,
                                            live.ids(),
                                            live.attributes(),
                                            path));
        }
    }

    /** Replaces some segments of a view, which the caller holds, by one segment of their live rows. Returns false if it was spoilt. */
    boolean merge(View view, List<LeafReader> inputs) {
        Span.Kind kind = inputs.isEmpty() || inputs.contains(view.buffered()) ? Span.Kind.FLUSH : Span.Kind.MERGE;
        long rows = inputs.stream().mapToLong(LeafReader::live).sum();
        AtomicBoolean isDone = new AtomicBoolean();
        Span.around(
                kind,
                view.name(),
                rows,
                () -> isDone.set(replace(view, inputs, rows == 0 ? null : path -> writeMerged(view, inputs, path))));
        journal.current.monitor().add(Counter.MERGES, isDone.get() ? 1 : 0);
        return isDone.get();
    }

    /** Returns false if it was spoilt. */
    boolean recalibrate(View view, LeafReader input) {
        IndexFile file = ((Segment) input.leaf()).file;
        // The copy has every row, and the attributes that the file was built with.
        return !file.graph().hasEdges()
                || replace(
                        view,
                        List.of(new LeafReader(input.leaf(), input.rows(), Bitmap.NONE)),
                        path -> journal.folder.disk().build(path, () -> {
                            try (IndexFile own = IndexFile.open(file.path())) {
                                maker(view).recalibrate(own, path);
                            }
                        }));
    }

    /** The columns that have been written anew since the inputs were read are copied again. Their patches follow in the commit. */
    private boolean replace(View view, List<LeafReader> inputs, NewFiles.@Nullable Making making) {
        // A merge that holds up the others must not stand still for them.
        try (NewFiles files = new NewFiles(journal, () -> false)) {
            Segment segment = making == null ? null : files.segment(making);
            return journal.restructure(() -> {
                try (View now = journal.current.hold()) {
                    if (now.schema().revision() != view.schema().revision()) {
                        return false;
                    }
                    LeafEdit merged = segment == null ? null : refreshed(segment, inputs, now, files);
                    return files.commit(edit -> {
                        edit.replace(inputs, merged);
                        return true;
                    });
                }
            });
        }
    }

    private static LeafEdit refreshed(Segment segment, List<LeafReader> inputs, View now, NewFiles files) {
        Set<String> stale = inputs.stream()
                .flatMap(input -> now.segments().stream()
                        .filter(reader -> reader.leaf().equals(input.leaf()))
                        .flatMap(reader -> reader.columns().storedUnlike(input.columns())))
                .collect(Collectors.toSet());
        LeafEdit merged = new LeafEdit(segment);
        merged.changeColumns(columns -> columns.renamed(name -> stale.contains(name) ? null : name));
        List<String> copied =
                now.types().keySet().stream().filter(stale::contains).toList();
        if (!copied.isEmpty()) {
            ColumnFile file = files.columnsFrom(now, segment, copied);
            merged.changeColumns(columns -> columns.with(file));
        }
        return merged;
    }
}
