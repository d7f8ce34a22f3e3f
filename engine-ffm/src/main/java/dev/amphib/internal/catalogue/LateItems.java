package dev.amphib.internal.catalogue;

import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.util.Faults;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The items that were put while a {@link ModelSwitch} was building, and that its model has no vector for. */
final class LateItems implements AutoCloseable {
    private static final int MOST_NAMED = 20;

    private final ModelSwitch.Order order;
    private final @Nullable View start;
    private final Set<String> found = new LinkedHashSet<>();
    private final Map<String, Supplied> supplied = new HashMap<>();

    /** The vector that the caller gave for an item as it then was. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Supplied(Change.Put item, float[] vector) {}

    /** Takes over the state at the start, if any of its items are to be dropped. */
    LateItems(ModelSwitch.Order order, @Nullable View start) {
        this.order = order;
        this.start = start;
    }

    /** Looks through a whole state while writes go on. No segment may come or go after that. */
    void findIn(View view, Predicate<String> isCovered) {
        view.passingChecked(new Expression.Constant(true))
                .mapToObj(view::id)
                .filter(id -> !isCovered.test(id) && isLate(view, id))
                .forEach(found::add);
        if (order.lateVectors() != null) {
            found.forEach(id -> vectorOf(view, id));
        }
    }

    private boolean isLate(View view, String id) {
        int row = view.rowOf(id);
        int earlier = start == null ? -1 : start.rowOf(id);
        return row >= 0
                && (start == null
                        || earlier < 0
                        || !Arrays.equals(
                                start.item(earlier).vector(), view.item(row).vector()));
    }

    /** The new vectors of all that are late in the last state. Refuses the switch if it cannot get them. */
    Map<String, float[]> vectorsIn(View now, Predicate<String> isCovered) {
        List<String> late = Stream.concat(
                        found.stream(), now.buffered().liveRows().mapToObj(now.buffer()::id))
                .distinct()
                .filter(id -> !isCovered.test(id) && isLate(now, id))
                .toList();
        if (!late.isEmpty() && order.lateVectors() == null) {
            throw Faults.badInput(
                    order.ids().name() + ": lacks " + late.size() + " of the items that were put meanwhile: "
                            + late.stream().limit(MOST_NAMED).map(Faults::quote).collect(Collectors.joining(", "))
                            + (late.size() > MOST_NAMED ? " and more" : "")
                            + ". Nothing was changed. Give their vectors too, or call Replacement.lateVectors");
        }
        Map<String, float[]> vectors = new LinkedHashMap<>();
        late.forEach(id -> vectors.put(id, vectorOf(now, id)));
        return vectors;
    }

    /** Asks again only if the item has changed. */
    private float[] vectorOf(View view, String id) {
        Change.Put item = view.item(view.rowOf(id));
        Supplied known = supplied.get(id);
        if (known == null
                || !Arrays.equals(known.item().vector(), item.vector())
                || !known.item().attributes().equals(item.attributes())) {
            Supplier<String> place = () -> "the new vector of " + Change.placeOf(id);
            float[] given = Objects.requireNonNull(order.lateVectors()).apply(view.item(view.rowOf(id)));
            if (given == null || given.length != order.vectors().dimension()) {
                throw Faults.badInput(
                        place.get() + " must have dimension " + order.vectors().dimension() + ". Nothing was changed");
            }
            known = new Supplied(item, Change.Put.of(id, given, Map.of(), place).vector());
            supplied.put(id, known);
        }
        return known.vector();
    }

    @Override
    public void close() {
        if (start != null) {
            start.release();
        }
    }
}
