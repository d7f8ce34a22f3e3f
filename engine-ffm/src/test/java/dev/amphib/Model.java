package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.amphib.internal.catalogue.Store;
import dev.amphib.internal.catalogue.merge.MergePolicy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A catalogue as a plain map, and random operations on both. An item's vector follows from its attribute "seed", and the label "model". */
record Model(Map<String, Map<String, Object>> items, Map<String, String> labels) {
    Model(Map<String, Map<String, Object>> items) {
        this(items, Map.of());
    }

    static final int DIMENSION = 6;
    static final Model EMPTY = new Model(Map.of());

    /** An operation, and the state after it. */
    record Step(Consumer<Catalogue> action, Model next) {}

    /** Options under which a few dozen rows bring flushes, merges and a full buffer. */
    static CatalogueOptions small(CatalogueOptions given) {
        Store.Options usual = given.options;
        return new CatalogueOptions(new Store.Options(
                usual.settings(), usual.syncInterval(), 1, 1, usual.listener(), new MergePolicy(12, 150, 24)));
    }

    static float[] vectorOf(Map<String, ?> attributes) {
        return Data.varied(1, DIMENSION, (Long) attributes.get("seed"))[0];
    }

    float[] vector(Map<String, ?> attributes) {
        int model = Integer.parseInt(labels.getOrDefault("model", "0"));
        return Data.varied(1, DIMENSION + model % 2, (Long) attributes.get("seed") + model)[0];
    }

    /** One search, and so one state. */
    static Model of(Catalogue catalogue) {
        float[] axis = new float[Math.max(1, catalogue.dimension())];
        axis[0] = 1;
        Hits hits;
        try {
            hits = catalogue.search(axis, 100_000, SearchOptions.exact().showingAll());
        } catch (AmphibException e) {
            assertThat(e).hasMessageContaining("the query has dimension");
            return of(catalogue);
        }
        Model model = new Model(new TreeMap<>(), hits.labels());
        for (int rank = 0; rank < hits.size(); rank++) {
            assertThat(model.items.put(hits.id(rank), hits.attributes(rank)))
                    .as("an id twice")
                    .isNull();
            assertThat((double) hits.score(rank))
                    .isCloseTo(
                            new Oracle(new float[][] {model.vector(hits.attributes(rank))}, catalogue.metric())
                                    .score(axis, 0),
                            within(1e-5));
        }
        return model;
    }

    private static Map<String, Object> updated(Map<String, Object> old, Map<String, Object> change) {
        Map<String, Object> item = new HashMap<>(old);
        change.forEach((name, value) -> item.compute(name, (_, _) -> value));
        return item;
    }

    private Map<String, String> labelled(String name, Object value) {
        Map<String, String> next = new TreeMap<>(labels);
        next.put(name, value.toString());
        return next;
    }

    /** A write that changes many items' attributes, or all their vectors. */
    private Step bulkStep(SplittableRandom random, int ids) {
        Map<String, Map<String, Object>> next = new TreeMap<>(items);
        long lot = random.nextLong(20);
        // A replacement builds a graph, and so is the rarest.
        return switch (random.nextInt(14)) {
            case 0, 4, 5 -> {
                Map<String, Object> change = Map.of("lot", random.nextLong(20), "note", "n" + lot);
                long passing = items.values().stream()
                        .filter(item -> (Long) item.get("lot") <= lot)
                        .count();
                next.replaceAll((_, item) -> (Long) item.get("lot") <= lot ? updated(item, change) : item);
                yield new Step(
                        catalogue -> assertThat(catalogue.updateWhere(Condition.atMost("lot", lot), change))
                                .isEqualTo(passing),
                        new Model(next, labels));
            }
            case 1, 6, 7 -> {
                String id = "" + random.nextInt(ids);
                next.computeIfPresent(id, (_, item) -> updated(item, Map.of("lot", ((Long) item.get("lot") + 1) % 20)));
                yield new Step(
                        catalogue -> assertThat(catalogue
                                        .getAndUpdate(id, now -> Map.of("lot", ((Long) now.get("lot") + 1) % 20))
                                        .orElse(null))
                                .isEqualTo(items.get(id)),
                        new Model(next, labels));
            }
            case 2 -> {
                List<String> kept = items.keySet().stream()
                        .filter(id -> id.equals(items.keySet().iterator().next()) || random.nextInt(10) > 0)
                        .toList();
                next.keySet().retainAll(kept);
                Model replaced = new Model(next, labelled("model", random.nextInt(1, 100)));
                List<String> given =
                        Stream.concat(kept.stream(), Stream.of("stranger")).toList();
                Replacement replacement = new Replacement(
                                Ids.of(given),
                                Vectors.of(given.stream()
                                        .map(id -> replaced.vector(items.getOrDefault(id, Map.of("seed", 1L))))
                                        .toList()))
                        .dropMissing()
                        .label("model", replaced.labels.get("model"));
                yield new Step(
                        catalogue -> assertThat(
                                        catalogue.replaceVectors(replacement).get(0))
                                .isEqualTo("stranger"),
                        replaced);
            }
            case 3, 8 -> {
                boolean hasNote = items.values().stream().anyMatch(item -> item.containsKey("note"));
                next.replaceAll((_, item) -> {
                    Map<String, Object> altered = new HashMap<>(item);
                    Object note = altered.remove("note");
                    altered.compute("old", (_, _) -> note == null ? null : List.of(note));
                    return altered;
                });
                yield new Step(
                        catalogue -> {
                            Alteration alteration = catalogue.attributeTypes().containsKey("old")
                                    ? new Alteration().drop("old")
                                    : new Alteration();
                            catalogue.alter(
                                    hasNote
                                            ? alteration.rename("note", "old").type("old", AttributeType.TAGS)
                                            : alteration);
                        },
                        new Model(next, labels));
            }
            default -> {
                List<String> chosen = random.ints(random.nextInt(1, 2 * ids), 0, ids)
                        .distinct()
                        .mapToObj(Integer::toString)
                        .toList();
                List<Map<String, Object>> rows = new ArrayList<>();
                for (String id : chosen) {
                    Map<String, Object> change = new HashMap<>(Map.of("lot", random.nextLong(20)));
                    change.put(random.nextBoolean() ? "note" : "extra1", null);
                    rows.add(change);
                    next.computeIfPresent(id, (_, item) -> updated(item, change));
                }
                yield new Step(
                        catalogue -> {
                            Ids unknown = catalogue.updateAll(Ids.of(chosen), Attributes.of(rows));
                            assertThat(IntStream.range(0, unknown.size())
                                            .mapToObj(unknown::get)
                                            .toList())
                                    .isEqualTo(chosen.stream()
                                            .filter(id -> !items.containsKey(id))
                                            .toList());
                        },
                        new Model(next, labels));
            }
        };
    }

    Step randomStep(SplittableRandom random, int ids) {
        Map<String, Map<String, Object>> next = new TreeMap<>(items);
        Supplier<Map<String, Object>> fresh = () -> Map.of(
                "seed",
                random.nextLong(1 << 30),
                "lot",
                random.nextLong(20),
                "extra" + random.nextInt(3),
                List.of("t" + random.nextInt(3)));
        int kind = random.nextInt(25);
        if (kind >= 20 && !items.isEmpty()) {
            return bulkStep(random, ids);
        }
        if (kind == 0 && !items.isEmpty()) {
            long lot = random.nextLong(20);
            next.values().removeIf(item -> Objects.equals(item.get("lot"), lot));
            return new Step(
                    catalogue -> assertThat(catalogue.deleteWhere(Condition.equal("lot", lot)))
                            .isEqualTo(items.size() - next.size()),
                    new Model(next, labels));
        }
        if (kind <= 2) {
            long[] chosen =
                    random.longs(random.nextInt(1, 40), 0, ids).distinct().toArray();
            List<Map<String, Object>> rows =
                    Stream.generate(fresh).limit(chosen.length).toList();
            IntStream.range(0, chosen.length).forEach(row -> next.put("" + chosen[row], rows.get(row)));
            return new Step(
                    catalogue -> catalogue.putAll(
                            Ids.of(chosen),
                            Vectors.of(rows.stream().map(this::vector).toList()),
                            Attributes.of(rows)),
                    new Model(next, labels));
        }
        int offset = random.nextInt(1000);
        Batch batch = new Batch().label("offset", "" + offset);
        Set<String> unknown = new HashSet<>();
        for (int left = random.nextInt(1, kind == 3 ? 40 : 6); left > 0; left--) {
            String id = "" + random.nextInt(ids);
            int step = random.nextInt(5);
            if (step < 2 && !next.containsKey(id)) {
                unknown.add(id);
            }
            switch (step) {
                case 0 -> {
                    batch.delete(id);
                    next.remove(id);
                }
                case 1 -> {
                    Map<String, Object> change = new HashMap<>(Map.of("lot", random.nextLong(20)));
                    change.put("extra0", null);
                    batch.update(id, change);
                    next.computeIfPresent(id, (_, old) -> updated(old, change));
                }
                default -> {
                    next.put(id, fresh.get());
                    batch.put(id, vector(next.get(id)), next.get(id));
                }
            }
        }
        return new Step(
                catalogue -> assertThat(catalogue.apply(batch)).containsExactlyInAnyOrderElementsOf(unknown),
                new Model(next, labelled("offset", offset)));
    }
}
