package dev.amphib.internal.catalogue;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.view.Change;
import dev.amphib.internal.view.Schema;
import dev.amphib.internal.view.Segment;
import dev.amphib.internal.view.View;
import dev.amphib.internal.view.ViewEdit;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A batch that is too large for the log. Its segment is built while other writes go on, and then committed as if the whole
 * batch came at that moment: where the items that it updates have changed meanwhile, the difference goes to the buffer.
 */
final class LargeBatch {
    /** The differences outgrow the buffer only if others keep rewriting the same items. The last try then keeps them waiting. */
    private static final int TRIES_BESIDE_OTHERS = 2;

    private final Journal journal;
    private final SegmentMaker maker;
    private final List<Change> steps;

    /** The ids whose outcome depends on the state that the batch meets, and their steps. */
    private final Set<String> openIds;

    private final List<Change> openSteps;
    private int made;

    LargeBatch(Journal journal, SegmentMaker maker, List<Change> steps) {
        this.journal = journal;
        this.maker = maker;
        this.steps = steps;
        this.openIds = steps.stream()
                .filter(step -> !(step instanceof Change.Put))
                .map(Change::id)
                .collect(Collectors.toSet());
        this.openSteps =
                steps.stream().filter(step -> openIds.contains(step.id())).toList();
    }

    /** Returns how many ids it changed. */
    int write() {
        for (int tries = 0; tries < TRIES_BESIDE_OTHERS; tries++) {
            if (attempt()) {
                return made;
            }
        }
        journal.alone(this::attempt);
        return made;
    }

    private boolean attempt() {
        try (View view = journal.current.hold();
                ViewEdit state = new ViewEdit(view)) {
            List<Change> changes = Imports.resolve(steps, state);
            Schema schema =
                    state.admit(changes, at -> Change.placeOf(changes.get(at).id()));
            List<Change.Put> puts = changes.stream()
                    .filter(Change.Put.class::isInstance)
                    .map(Change.Put.class::cast)
                    .toList();
            if (puts.isEmpty()) {
                return journal.change(edit -> commit(edit, puts, null));
            }
            return maker.add(
                    maker.writing(
                            view,
                            view.schema().settings(),
                            Vectors.of(puts.stream().map(Change.Put::vector).toList()),
                            Ids.of(puts.size(), row -> puts.get(row).id()),
                            Attributes.of(
                                    puts.size(),
                                    schema.types(),
                                    row -> puts.get(row).attributes())),
                    (edit, segment) -> commit(edit, puts, segment));
        }
    }

    /** Returns false if the buffer has no room for the differences. */
    private boolean commit(ViewEdit edit, List<Change.Put> built, @Nullable Segment segment) {
        List<Change> now = Imports.resolve(openSteps, edit);
        edit.admit(now, at -> Change.placeOf(now.get(at).id()));
        Map<String, Change> differences = new LinkedHashMap<>();
        now.forEach(change -> differences.put(change.id(), change));
        made = now.size();
        for (Change.Put put : built) {
            if (!openIds.contains(put.id())) {
                made++;
            } else if (differences.get(put.id()) instanceof Change.Put due
                    && Arrays.equals(due.vector(), put.vector())
                    && due.attributes().equals(put.attributes())) {
                differences.remove(put.id());
            } else {
                differences.putIfAbsent(put.id(), new Change.Remove(put.id()));
            }
        }
        List<Change> late = List.copyOf(differences.values());
        if (!Journal.hasRoom(
                edit.buffer(),
                edit.schema(),
                late.stream().filter(Change.Put.class::isInstance).count())) {
            return false;
        }
        if (segment != null) {
            edit.addReplacing(segment, "the batch");
        }
        edit.apply(late, edit.admit(late, at -> Change.placeOf(late.get(at).id())));
        return true;
    }
}
