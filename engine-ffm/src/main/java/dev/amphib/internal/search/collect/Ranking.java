package dev.amphib.internal.search.collect;

import dev.amphib.AttributeType;
import dev.amphib.internal.search.filter.TypeCheck;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How a search orders the rows that qualify, and where in that order its results start.
 *
 * @param interests how many vectors the query holds, end to end
 */
public record Ranking(
        List<Cap> caps,
        List<Boost> boosts,
        int interests,
        @Nullable Cursor after) {
    public static final Ranking PLAIN = new Ranking(List.of(), List.of(), 1, null);

    /** At most so many results may share a value of an attribute. */
    public record Cap(String name, int most) {}

    /** Each row's score is raised by a multiple of an attribute. */
    public record Boost(String name, double weight) {}

    /** Whether the order is other than that of one vector's scores. */
    public boolean reorders() {
        return !caps.isEmpty() || !boosts.isEmpty() || interests > 1;
    }

    /** Of two caps on one attribute, the lower holds. */
    public Ranking capped(Cap cap) {
        Map<String, Cap> byName = new TreeMap<>();
        caps.forEach(earlier -> byName.put(earlier.name(), earlier));
        byName.merge(cap.name(), cap, (one, other) -> one.most() < other.most() ? one : other);
        return new Ranking(List.copyOf(byName.values()), boosts, interests, after);
    }

    /** Boosts by one attribute add up. */
    public Ranking boosting(String name, double weight) {
        Map<String, Double> weights = new LinkedHashMap<>();
        boosts.forEach(boost -> weights.put(boost.name(), boost.weight()));
        weights.merge(name, weight, Double::sum);
        return new Ranking(
                caps,
                weights.entrySet().stream()
                        .map(entry -> new Boost(entry.getKey(), entry.getValue()))
                        .toList(),
                interests,
                after);
    }

    void check(Map<String, AttributeType> types) {
        for (int i = 0; i < caps.size(); i++) {
            require(
                    caps.get(i).name(),
                    types,
                    type -> type != AttributeType.TAGS,
                    "a cap needs one value for each item");
        }
        for (int i = 0; i < boosts.size(); i++) {
            require(
                    boosts.get(i).name(),
                    types,
                    type -> type != AttributeType.TEXT && type != AttributeType.TAGS,
                    "a boost needs numbers, times or booleans");
        }
    }

    private static void require(
            String name, Map<String, AttributeType> types, Predicate<AttributeType> fits, String need) {
        TypeCheck.requireKnown(name, types);
        AttributeType type = Objects.requireNonNull(types.get(name));
        if (!fits.test(type)) {
            throw Faults.badInput(Faults.quote(name) + " holds " + Values.describe(type) + ", but " + need);
        }
    }

    /** Spells all but the cursor. */
    @Override
    public String toString() {
        return caps.stream()
                        .map(cap -> ", at most " + cap.most() + " per " + cap.name())
                        .collect(Collectors.joining())
                + boosts.stream()
                        .map(boost -> ", " + boost.name() + " boosted by " + boost.weight())
                        .sorted()
                        .collect(Collectors.joining())
                + (interests == 1 ? "" : ", " + interests + " interests");
    }
}
