package dev.amphib.examples;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Batch;
import dev.amphib.Catalogue;
import dev.amphib.Condition;
import dev.amphib.DataProfile;
import dev.amphib.Hits;
import dev.amphib.Ids;
import dev.amphib.LiveIndex;
import dev.amphib.MagIndex;
import dev.amphib.RecallAudit;
import dev.amphib.Replacement;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.Searcher;
import dev.amphib.Statistics;
import dev.amphib.Vectors;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** The code that the README, the docs and the Javadoc show. */
public final class Examples {
    private Examples() {}

    static void quickStart(float[][] items, float[] user, Path path) {
        // @start region=index
        MagIndex.builder().build(Vectors.of(items), path);

        try (MagIndex index = MagIndex.open(path)) {
            Hits hits = index.search(user, 10, SearchOptions.recall(0.99));
            System.out.println("best: row " + hits.row(0) + ", score " + hits.score(0));
        }
        // @end
    }

    static void build(float[][] items, long[] itemIds, Path path) {
        // @start region=build
        MagIndex.builder()
                .ids(Ids.of(itemIds))
                .onProgress(progress -> System.err.println(progress.stage() + " " + progress.remaining()))
                .build(Vectors.of(items), path);
        // @end
    }

    static Hits recommend(MagIndex index, float[] user, long[] seen, Set<Long> inStock) {
        // @start region=options
        SearchOptions options =
                SearchOptions.recall(0.99).excluding(Ids.of(seen)).whereLongId(inStock::contains);
        Hits hits = index.search(user, 10, options);
        // @end
        return hits;
    }

    static List<Hits> related(MagIndex index, float[][] users) {
        Hits similar = index.searchLike("1042", 10, SearchOptions.defaults());
        List<Hits> forEveryone = index.searchAll(Vectors.of(users), 10, SearchOptions.defaults());
        return List.of(similar, forEveryone.getFirst());
    }

    static void serve(MagIndex index, float[][] users, LongConsumer show) {
        // @start region=searcher
        Searcher searcher = index.searcher();
        for (float[] user : users) {
            Hits hits = searcher.search(user, 10);
            for (int rank = 0; rank < hits.size(); rank++) {
                show.accept(hits.longId(rank));
            }
        }
        // @end
    }

    static void swap(Path lastNight, Path tonight, float[] user, Consumer<Hits> show) {
        // @start region=live
        try (LiveIndex live = LiveIndex.open(lastNight)) {
            show.accept(live.search(user, 10));
            try {
                live.swap(tonight);
            } catch (AmphibException e) {
                System.err.println("still serving last night's index: " + e.getMessage());
            }
            show.accept(live.search(user, 10));
        }
        // @end
    }

    static List<String> inStock(Searchable items, float[] user) {
        // @start region=searchable
        // The items may be a MagIndex, a LiveIndex or a Catalogue.
        SearchOptions options = items.attributeTypes().containsKey("stock")
                ? SearchOptions.defaults().where(Condition.greaterThan("stock", 0))
                : SearchOptions.defaults();
        List<String> best = items.search(user, 10, options).ids();
        // @end
        return best;
    }

    static boolean watch(Searchable shop, float[] user, Consumer<String> log) {
        // @start region=audit
        RecallAudit audit = shop.auditRecall(0.05);

        // Later, as from a health check:
        Statistics now = shop.statistics();
        boolean isMissing = now.auditedRecall()
                .filter(recall -> recall.high() < recall.asked())
                .isPresent();
        // @end
        log.accept(shop.search(user, 10, SearchOptions.defaults().explaining()).explanation());
        audit.close();
        return isMissing;
    }

    public static String loadModel(Catalogue shop, Ids ids, Vectors vectors, float[] user) {
        // @start region=replacement
        shop.replaceVectors(new Replacement(ids, vectors).label("model", "v42"));
        String model = shop.search(user, 10).labels().get("model");
        // @end
        return model;
    }

    public static boolean sell(Catalogue shop) {
        boolean isSold = shop.getAndUpdate("boots", now -> Map.of("stock", Math.max(0, (Long) now.get("stock") - 1)))
                .filter(before -> (Long) before.get("stock") > 0)
                .isPresent();
        return isSold;
    }

    public static List<String> takeFromQueue(Catalogue shop) {
        List<String> unknown =
                shop.apply(new Batch().update("boots", Map.of("price", 49)).label("offset", "1042"));
        return unknown;
    }

    public static List<Hits> twoPages(Searchable shop, float[][] interests) {
        SearchOptions options = SearchOptions.recall(0.99).atMost(2, "brand").boosting("margin", 0.3);
        Hits first = shop.searchInterests(interests, 10, options);
        Hits second = shop.searchInterests(interests, 10, options.after(first.cursor()));
        return List.of(first, second);
    }

    public static void recalibrate(LiveIndex live, Path path, RecallAudit audit) {
        MagIndex.builder().recalibrate(path, audit.sample());
        live.swap(path);
    }

    static void buildWithAttributes(float[][] items, List<Map<String, Object>> facts, Path path) {
        // @start region=attributes
        MagIndex.builder().attributes(Attributes.of(facts)).build(Vectors.of(items), path);
        // @end
    }

    static Object cheapest(MagIndex index, float[] user, String country) {
        // @start region=condition
        Condition offered = Condition.equal("country", country).and(Condition.lessThan("price", 20));
        Hits hits =
                index.search(user, 10, SearchOptions.defaults().where(offered).showing("price"));
        Object price = hits.attribute(0, "price");
        // @end
        return price;
    }

    static Hits shop(Path folder, float[] boots, float[] user) {
        // @start region=catalogue
        try (Catalogue shop = Catalogue.open(folder)) {
            shop.put("boots", boots, Map.of("price", 59.0, "stock", 3));
            shop.update("boots", Map.of("stock", 2));
            return shop.search(user, 10, SearchOptions.recall(0.99).where(Condition.parse("stock > 0")));
        }
        // @end
    }

    static void restock(Catalogue shop, float[] sandals) {
        shop.write(new Batch().put("sandals", sandals, Map.of("stock", 9)).delete("boots"));
        shop.deleteWhere(Condition.equal("stock", 0));
    }

    static List<String> profile(float[][] items) {
        // @start region=profile
        List<String> advice = DataProfile.of(Vectors.of(items)).advice();
        // @end
        return advice;
    }
}
