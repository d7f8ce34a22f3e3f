package dev.amphib.internal.catalogue;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.manifest.Manifest;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.LeafEdit;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.store.ColumnFile;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Replaces every vector. It builds a segment of the new ones, with no attributes, while the catalogue goes on as usual. Only then
 * does it copy the attributes, so that few can change before it commits.
 */
public final class ModelSwitch {
    /** What the user asks for. */
    public record Order(Ids ids, Vectors vectors, boolean dropsMissing, List<Change> labels) {}

    private final Journal journal;
    private final SegmentMaker maker;
    private final Order order;
    private final Ids ids;

    /** The positions of the ids that are in no new segment. */
    private final BitSet unused = new BitSet();

    ModelSwitch(Journal journal, SegmentMaker maker, Order order) {
        this.journal = journal;
        this.maker = maker;
        this.order = order;
        this.ids = order.ids();
    }

    /** Returns the positions of the ids that the catalogue lacked. */
    IntStream run() {
        Imports.checkCounts(ids, order.vectors(), null);
        Limits.checkShape(order.vectors());
        try (NewFiles files = new NewFiles(journal, maker.cancelled())) {
            checkAgainstPresentItems();
            Segment segment = build(
                    files,
                    IntStream.range(0, ids.size()).filter(position -> !unused.get(position)),
                    ids.size() - unused.cardinality(),
                    null);
            journal.restructure(() -> {
                try (View view = journal.current.hold()) {
                    LeafEdit main = new LeafEdit(segment);
                    if (!view.types().isEmpty()) {
                        ColumnFile file = files.columnsFrom(
                                view, segment, List.copyOf(view.types().keySet()));
                        main.changeColumns(columns -> columns.with(file));
                    }
                    Bitmap.Editor absent = Bitmap.NONE.edit();
                    IntStream.range(0, segment.rows())
                            .filter(row -> view.rowOf(segment.file.id(row)) < 0)
                            .forEach(absent::add);
                    return files.commit(edit -> commit(edit, view, main, absent.finish(), files));
                }
            });
        }
        return unused.stream();
    }

    /** Refuses a bad model before the long work. */
    private void checkAgainstPresentItems() {
        try (View view = journal.current.hold()) {
            Bitmap.Editor covered = Bitmap.NONE.edit();
            float[] vector = new float[order.vectors().dimension()];
            for (int position = 0; position < ids.size(); position++) {
                Faults.checkInterrupt();
                Limits.readFinite(order.vectors(), position, vector);
                String id = ids.get(position);
                int row = view.rowOf(id);
                if (row < 0) {
                    unused.set(position);
                } else if (covered.contains(row)) {
                    throw Faults.repeatedId(
                            ids,
                            position,
                            IntStream.range(0, position)
                                    .filter(earlier -> ids.get(earlier).equals(id))
                                    .findFirst()
                                    .orElseThrow());
                } else {
                    covered.add(row);
                }
            }
            if (unused.cardinality() == ids.size()) {
                throw Faults.badInput(ids.name() + ": none of its " + ids.size()
                        + " ids is in the catalogue; the first is " + Faults.quote(ids.get(0)));
            }
            requireCovered(view, covered.finish().count(), covered::contains);
        }
    }

    private void requireCovered(View view, long covered, IntPredicate isCovered) {
        if (covered < view.live() && !order.dropsMissing()) {
            PrimitiveIterator.OfInt rows = view.passing(new Expression.Constant(true));
            int first = rows.nextInt();
            while (isCovered.test(first)) {
                first = rows.nextInt();
            }
            throw Faults.badInput(ids.name() + ": lacks " + (view.live() - covered) + " of the catalogue's "
                    + view.live() + " items, such as " + Faults.quote(view.id(first))
                    + ". Nothing was changed. To drop them, give --drop-missing, or in Java call dropMissing");
        }
    }

    /** With a view, the segment is a hasty one that has that view's attributes. */
    private Segment build(NewFiles files, IntStream chosen, int count, @Nullable View attributed) {
        try (Scratch scratch = Scratch.inMemoryAtFirst(journal.folder.path())) {
            IntColumn positions = scratch.ints(count);
            PrimitiveIterator.OfInt next = chosen.iterator();
            IntStream.range(0, count).forEach(row -> positions.set(row, next.nextInt()));
            Ids own = Ids.of(count, row -> ids.get(positions.get(row)));
            Settings settings = journal.current.peek().schema().settings();
            return files.segment(maker.ofNewModel(
                    attributed == null ? settings : settings.withoutEdges(),
                    Vectors.of(
                            count,
                            order.vectors().dimension(),
                            (row, into) -> order.vectors().read(positions.get(row), into)),
                    own,
                    attributed == null
                            ? null
                            : Attributes.of(
                                    count,
                                    attributed.types(),
                                    row -> attributed.attributes(attributed.rowOf(own.get(row)), null))));
        }
    }

    /** Takes the view that the attributes were copied from, and the rows whose ids it lacked. */
    private boolean commit(ViewEdit edit, View copied, LeafEdit main, Bitmap absent, NewFiles files) {
        View now = edit.base();
        LeafReader built = main.finish();
        IntStream.range(0, copied.segments().size())
                .forEach(segment -> main.takePatchesOf(now.segments().get(segment)));
        now.buffered().liveRows().forEach(buffered -> {
            int row = main.liveRowOf(now.buffer().id(buffered));
            if (row >= 0) {
                Map<String, Object> values = now.buffered().attributesOf(buffered, null);
                Stream.concat(built.attributesOf(row, null).keySet().stream(), values.keySet().stream())
                        .forEach(name -> main.set(row, name, values.get(name)));
            }
        });
        Consumer<String> deleteIfGone = id -> {
            if (now.rowOf(id) < 0 && main.liveRowOf(id) >= 0) {
                main.delete(main.liveRowOf(id));
            }
        };
        absent.stream().mapToObj(built.store()::id).forEach(deleteIfGone);
        copied.buffered().liveRows().mapToObj(copied.buffer()::id).forEach(deleteIfGone);
        for (int segment = 0; segment < copied.segments().size(); segment++) {
            LeafReader then = copied.segments().get(segment);
            now.segments()
                    .get(segment)
                    .deleted()
                    .since(then.deleted())
                    .mapToObj(then.store()::id)
                    .forEach(deleteIfGone);
        }
        List<LeafEdit> segments = new ArrayList<>(List.of(main));
        int[] arrivals = unused.stream()
                .filter(position -> now.rowOf(ids.get(position)) >= 0)
                .toArray();
        if (arrivals.length > 0) {
            segments.add(new LeafEdit(build(files, Arrays.stream(arrivals), arrivals.length, now)));
            Arrays.stream(arrivals).forEach(unused::clear);
        }
        requireCovered(
                now,
                main.finish().live() + (long) arrivals.length,
                row -> segments.stream().anyMatch(segment -> segment.liveRowOf(now.id(row)) >= 0));
        edit.restart(
                now.schema().withModel(Manifest.newIdentity(), order.vectors().dimension()), segments);
        edit.apply(order.labels());
        return true;
    }
}
