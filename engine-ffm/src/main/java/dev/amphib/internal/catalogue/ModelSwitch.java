package dev.amphib.internal.catalogue;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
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
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Replaces every vector. It builds a segment of the new ones, with no attributes, while the catalogue goes on as usual. Only then
 * does it copy the attributes, so that few can change before it commits.
 */
public final class ModelSwitch {
    /** What the user asks for. The attributes are those of any items that it adds. */
    public record Order(
            Ids ids,
            Vectors vectors,
            boolean dropsMissing,
            boolean addsNew,
            @Nullable Attributes attributes,
            @Nullable Function<Change.Put, float[]> lateVectors,
            List<Change> labels) {}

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
        Imports.checkCounts(ids, order.vectors(), order.attributes());
        Limits.checkShape(order.vectors());
        try (NewFiles files = new NewFiles(journal, maker.cancelled());
                LateItems late = checkAgainstPresentItems()) {
            Segment segment = build(
                    files,
                    IntStream.range(0, ids.size()).filter(position -> !unused.get(position)),
                    ids.size() - unused.cardinality(),
                    null);
            Segment added = order.addsNew() && !unused.isEmpty()
                    ? build(
                            files,
                            unused.stream(),
                            unused.cardinality(),
                            order.attributes() == null
                                    ? null
                                    : Imports.conformed(
                                            order.attributes(),
                                            journal.current.peek().schema()))
                    : null;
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
                    Bitmap gone = absent.finish();
                    Set<String> spare = unused.stream()
                            .mapToObj(ids::get)
                            .filter(id -> view.rowOf(id) >= 0)
                            .collect(Collectors.toSet());
                    if (segment.rows() - gone.count() + (long) spare.size() < view.live()) {
                        late.findIn(view, id -> segment.file.rowOf(id) >= 0 || spare.contains(id));
                    }
                    return files.commit(edit -> commit(edit, view, main, gone, added, late, files));
                }
            });
        }
        return order.addsNew() ? IntStream.empty() : unused.stream();
    }

    /** Refuses a bad model before the long work. */
    private LateItems checkAgainstPresentItems() {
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
            long missing = view.live() - covered.finish().count();
            if (missing > 0 && !order.dropsMissing()) {
                int first = view.passingChecked(new Expression.Constant(true))
                        .filter(row -> !covered.contains(row))
                        .findFirst()
                        .orElseThrow();
                throw Faults.badInput(ids.name() + ": lacks " + missing + " of the catalogue's " + view.live()
                        + " items, such as " + Faults.quote(view.id(first))
                        + ". Nothing was changed. To drop them, give --drop-missing, or in Java call dropMissing");
            }
            return new LateItems(order, missing > 0 && view.retain() ? view : null);
        }
    }

    /** Takes some positions of the ids, and attributes for all. */
    private Segment build(NewFiles files, IntStream chosen, int count, @Nullable Attributes attributes) {
        try (Scratch scratch = Scratch.inMemoryAtFirst(journal.folder.path())) {
            IntColumn positions = scratch.ints(count);
            PrimitiveIterator.OfInt next = chosen.iterator();
            IntStream.range(0, count).forEach(row -> positions.set(row, next.nextInt()));
            return files.segment(maker.ofNewModel(
                    journal.current.peek().schema().settings(),
                    Vectors.of(
                            count,
                            order.vectors().dimension(),
                            (row, into) -> order.vectors().read(positions.get(row), into)),
                    Ids.of(count, row -> ids.get(positions.get(row))),
                    attributes == null
                            ? null
                            : Attributes.of(count, attributes.types(), row -> attributes.get(positions.get(row)))));
        }
    }

    /** Writers wait meanwhile, so it has no graph. */
    private Segment buildHastily(NewFiles files, Map<String, float[]> vectors, View now) {
        Ids own = Ids.of(List.copyOf(vectors.keySet()));
        return files.segment(maker.ofNewModel(
                now.schema().settings().withoutEdges(),
                Vectors.of(List.copyOf(vectors.values())),
                own,
                Attributes.of(own.size(), now.types(), row -> now.attributes(now.rowOf(own.get(row)), null))));
    }

    /** Takes the view that the attributes were copied from, and the rows whose ids it lacked. */
    private boolean commit(
            ViewEdit edit,
            View copied,
            LeafEdit main,
            Bitmap absent,
            @Nullable Segment added,
            LateItems late,
            NewFiles files) {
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
        Map<String, float[]> arrivals = new LinkedHashMap<>();
        for (int position : unused.stream()
                .filter(position -> now.rowOf(ids.get(position)) >= 0)
                .toArray()) {
            if (arrivals.put(ids.get(position), order.vectors().get(position)) != null) {
                throw Faults.badInput(ids.name() + ": " + ids.placeOf(position) + " repeats the id "
                        + Faults.quote(ids.get(position)));
            }
            unused.clear(position);
        }
        arrivals.putAll(late.vectorsIn(now, id -> main.liveRowOf(id) >= 0 || arrivals.containsKey(id)));
        edit.restart(
                now.schema().withModel(Manifest.newIdentity(), order.vectors().dimension()), List.of(main));
        if (added != null) {
            edit.addReplacing(added, ids.name());
        }
        if (!arrivals.isEmpty()) {
            edit.addReplacing(buildHastily(files, arrivals, now), ids.name());
        }
        edit.apply(order.labels());
        return true;
    }
}
