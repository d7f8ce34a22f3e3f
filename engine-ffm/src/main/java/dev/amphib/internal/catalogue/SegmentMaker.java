package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Progress;
import dev.amphib.Vectors;
import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.monitor.Monitor.Counter;
import dev.amphib.internal.monitor.Span;
import dev.amphib.internal.runtime.Scratch;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.tune.IndexMaker;
import dev.amphib.internal.tune.Scope;
import dev.amphib.internal.view.LiveRows;
import dev.amphib.internal.view.Sample;
import dev.amphib.internal.view.Segment;
import dev.amphib.internal.view.View;
import dev.amphib.internal.view.ViewEdit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Writes new segments, and has the journal list them. */
record SegmentMaker(
        Journal journal, MergePolicy policy, int threads, Consumer<Progress> listener, BooleanSupplier cancelled) {
    /** Writes a file. */
    interface Making {
        void writeTo(Path path) throws IOException;
    }

    /**
     * Makes a segment, and lists it if an edit returns true. It is written under a name of its own, so that it cannot replace a
     * file of a folder that has taken this one's place. A file that no manifest can have listed is removed at once, as the disk may be full.
     */
    boolean add(Making making, BiPredicate<ViewEdit, Segment> listing) {
        long number = journal.reserve();
        Path staged = journal.folder.stagedSegment(number);
        Path path = journal.folder.segment(number);
        AtomicBoolean mayBeListed = new AtomicBoolean();
        Segment segment = null;
        try {
            making.writeTo(staged);
            journal.folder.disk().rename(staged, path);
            Segment made = Segment.open(number, path);
            segment = made;
            return journal.change(edit -> {
                mayBeListed.set(listing.test(edit, made));
                return mayBeListed.get();
            });
        } catch (IOException e) {
            throw AmphibException.of(path, e);
        } finally {
            if (segment != null) {
                segment.refCount().release();
            }
            if (!mayBeListed.get()) {
                journal.folder.remove(path);
                // Its name is this writer's alone, wherever it has landed.
                CloseHelper.quietClose(() -> Files.deleteIfExists(staged));
            }
            journal.giveBack(number);
        }
    }

    void addAlways(Making making, BiConsumer<ViewEdit, Segment> listing) {
        add(making, (edit, segment) -> {
            listing.accept(edit, segment);
            return true;
        });
    }

    private IndexMaker maker(View view, int rows) {
        Sample sample = view.sample();
        return new IndexMaker(
                threads,
                listener,
                cancelled,
                sample == null ? null : Vectors.of(sample.queries()),
                MergePolicy.isMinor(rows, view.live()) ? Scope.MINOR_PART : Scope.PART);
    }

    /** Makes the segment of a large write. Beside others, a small one would have its graph only until their merge. */
    Making writing(View view, Settings settings, Vectors vectors, Ids ids, @Nullable Attributes attributes) {
        return new SegmentMaker(
                        journal, view.segments().isEmpty() ? policy : policy.sparing(), threads, listener, cancelled)
                .building(view, settings, vectors, ids, attributes);
    }

    private Making building(View view, Settings settings, Vectors vectors, Ids ids, @Nullable Attributes attributes) {
        return path -> journal.folder
                .disk()
                .build(
                        path,
                        () -> maker(view, vectors.size())
                                .build(
                                        policy.settingsFor(settings, vectors.size(), view.live()),
                                        vectors,
                                        ids,
                                        attributes,
                                        path));
    }

    /** Replaces some slices of a view, which the caller holds, by one segment of their live rows. */
    void merge(View view, List<Slice> inputs) {
        Span.Kind kind = inputs.isEmpty() || inputs.contains(view.buffered()) ? Span.Kind.FLUSH : Span.Kind.MERGE;
        Span.around(kind, view.name(), inputs.stream().mapToLong(Slice::live).sum(), () -> replace(view, inputs));
        journal.current.monitor().add(Counter.MERGES, 1);
    }

    private void replace(View view, List<Slice> inputs) {
        if (inputs.stream().allMatch(slice -> slice.live() == 0)) {
            journal.change(edit -> {
                edit.replace(inputs, null, false);
                return true;
            });
            return;
        }
        addAlways(
                path -> {
                    for (Slice input : inputs) {
                        // Fresh checksums must not vouch for old damage.
                        if (input.leaf() instanceof Segment segment) {
                            segment.file.verifyChecksums();
                        }
                    }
                    try (Scratch scratch = new Scratch(journal.folder.path())) {
                        LiveRows rows = new LiveRows(view.schema(), inputs, scratch);
                        building(view, view.schema().settings(), rows.vectors(), rows.ids(), rows.attributes())
                                .writeTo(path);
                    }
                },
                (edit, merged) -> edit.replace(inputs, merged, false));
    }

    void recalibrate(View view, Slice input) {
        IndexFile file = ((Segment) input.leaf()).file;
        if (file.graph().hasEdges()) {
            addAlways(
                    path -> journal.folder.disk().build(path, () -> {
                        try (IndexFile own = IndexFile.open(file.path())) {
                            maker(view, input.live()).recalibrate(own, path);
                        }
                    }),
                    (edit, copy) -> edit.replace(List.of(input), copy, true));
        }
    }
}
