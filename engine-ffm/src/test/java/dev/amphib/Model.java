package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.amphib.internal.catalogue.MergePolicy;
import dev.amphib.internal.catalogue.Store;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A catalogue as a plain map, and random operations on both. An item's vector follows from its attribute "seed". */
record Model(Map<String, Map<String, Object>> items) {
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

    /** One search, and so one state. */
    static Model of(Catalogue catalogue) {
        float[] axis = new float[DIMENSION];
        axis[0] = 1;
        Hits hits = catalogue.search(axis, 100_000, SearchOptions.exact().showingAll());
        Map<String, Map<String, Object>> items = new TreeMap<>();
        for (int rank = 0; rank < hits.size(); rank++) {
            assertThat(items.put(hits.id(rank), hits.attributes(rank)))
                    .as("an id twice")
                    .isNull();
            assertThat((double) hits.score(rank))
                    .isCloseTo(
                            new Oracle(new float[][] {vectorOf(hits.attributes(rank))}, catalogue.metric())
                                    .score(axis, 0),
                            within(1e-5));
        }
        return new Model(items);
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
        int kind = random.nextInt(20);
        if (kind == 0 && !items.isEmpty()) {
            long lot = random.nextLong(20);
            next.values().removeIf(item -> Objects.equals(item.get("lot"), lot));
            return new Step(
                    catalogue -> assertThat(catalogue.deleteWhere(Condition.equal("lot", lot)))
                            .isEqualTo(items.size() - next.size()),
                    new Model(next));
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
                            Vectors.of(rows.stream().map(Model::vectorOf).toList()),
                            Attributes.of(rows)),
                    new Model(next));
        }
        Batch batch = new Batch();
        for (int left = random.nextInt(1, kind == 3 ? 40 : 6); left > 0; left--) {
            String id = "" + random.nextInt(ids);
            switch (random.nextInt(5)) {
                case 0 -> {
                    batch.delete(id);
                    next.remove(id);
                }
                case 1 -> {
                    Map<String, Object> change = new HashMap<>(Map.of("lot", random.nextLong(20)));
                    change.put("extra0", null);
                    batch.update(id, change);
                    next.computeIfPresent(id, (_, old) -> {
                        Map<String, Object> item = new HashMap<>(old);
                        item.putAll(change);
                        item.remove("extra0");
                        return item;
                    });
                }
                default -> {
                    next.put(id, fresh.get());
                    batch.put(id, vectorOf(next.get(id)), next.get(id));
                }
            }
        }
        return new Step(catalogue -> catalogue.write(batch), new Model(next));
    }
}
