package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.catalogue.folder.Folder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class CatalogueModelTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(Metric.class)
    void randomOperationsAgreeWithAMapWhileOthersRead(Metric metric) {
        SplittableRandom random = new SplittableRandom(metric.name().length());
        CatalogueOptions options = Model.small(CatalogueOptions.defaults().metric(metric));
        Model model = Model.EMPTY;
        Set<Model> states = ConcurrentHashMap.newKeySet();
        states.add(model);
        for (int opening = 0; opening < 4; opening++) {
            try (Catalogue catalogue = Catalogue.open(folder, options);
                    Catalogue follower = Catalogue.read(folder)) {
                assertThat(Model.of(catalogue)).isEqualTo(model);
                AtomicBoolean isOver = new AtomicBoolean();
                CompletableFuture<Void> reader = CompletableFuture.runAsync(
                        () -> {
                            while (!isOver.get()) {
                                Stream.of(catalogue, follower)
                                        .forEach(read -> assertThat(states.contains(Model.of(read)))
                                                .as("a state that never was")
                                                .isTrue());
                                LockSupport.parkNanos(1_000_000);
                            }
                        },
                        task -> Thread.ofPlatform().start(task));
                try {
                    for (int count = 0; count < 120; count++) {
                        Model.Step step = model.randomStep(random, 400);
                        states.add(step.next());
                        step.action().accept(catalogue);
                        model = step.next();
                        check(catalogue, model, random);
                        if (random.nextInt(100) == 0) {
                            catalogue.merge();
                        }
                    }
                } finally {
                    isOver.set(true);
                    reader.join();
                }
                follower.refresh();
                assertThat(Model.of(follower)).isEqualTo(model);
                catalogue.verify();
            }
        }
    }

    private static void check(Catalogue catalogue, Model model, SplittableRandom random) {
        assertThat(catalogue.size()).isEqualTo(model.items().size());
        long low = random.nextLong(20);
        Predicate<Map<String, Object>> passes = item ->
                ((Long) item.get("lot") >= low && (Long) item.get("lot") < low + 3) || !item.containsKey("extra0");
        if (catalogue.attributeTypes().containsKey("extra0")) {
            Condition condition = Condition.parse("lot >= " + low + " AND lot < " + (low + 3) + " OR extra0 IS NULL");
            try (Stream<Item> items = catalogue.items(condition)) {
                assertThat(items.map(Item::id).sorted().toList())
                        .isEqualTo(model.items().keySet().stream()
                                .filter(each -> passes.test(model.items().get(each)))
                                .toList());
            }
        }
        assertThat(catalogue.count(Condition.in("lot", List.of(low, 3L))))
                .isEqualTo(model.items().values().stream()
                        .filter(item ->
                                item.get("lot").equals(low) || item.get("lot").equals(3L))
                        .count());
        String id = "" + random.nextInt(400);
        assertThat(catalogue.get(id).map(Item::attributes).orElse(null))
                .isEqualTo(model.items().get(id));
        if (model.items().containsKey(id)) {
            float[] query = model.vector(model.items().get(id));
            assertThat(catalogue.get(id).orElseThrow().vector()).isEqualTo(query);
            List<String> ids = List.copyOf(model.items().keySet());
            Oracle oracle = new Oracle(
                    model.items().values().stream().map(model::vector).toArray(float[][]::new), catalogue.metric());
            List<String> best = Arrays.stream(oracle.top(
                            query,
                            5,
                            row -> !ids.get(row).equals(id)
                                    && (Long) model.items().get(ids.get(row)).get("lot") < 12))
                    .mapToObj(ids::get)
                    .toList();
            SearchOptions options = SearchOptions.exact().where(Condition.lessThan("lot", 12));
            assertThat(catalogue.searchLike(id, 5, options).ids()).isEqualTo(best);
            assertThat(catalogue
                            .searchAll(Vectors.of(new float[][] {query}), 5, options.excluding(Ids.of(id)))
                            .getFirst()
                            .ids())
                    .isEqualTo(best);
        }
    }

    @Test
    void concurrentWritersShareSyncsAndLoseNothing() {
        FaultyDisk disk = new FaultyDisk(folder);
        try (Catalogue catalogue = Catalogue.open(new Folder(folder, disk), CatalogueOptions.defaults());
                ExecutorService pool = Executors.newVirtualThreadPerTaskExecutor()) {
            disk.beforeEachCall = () -> LockSupport.parkNanos(2_000_000);
            IntStream.range(0, 100)
                    .mapToObj(id -> CompletableFuture.runAsync(
                            () -> {
                                catalogue.put("" + id, new float[] {id});
                                assertThat(catalogue.get("" + id)).isPresent();
                            },
                            pool))
                    .toList()
                    .forEach(CompletableFuture::join);
            assertThat(disk.calls()).isLessThan(150);
        }
        try (Catalogue catalogue = Catalogue.read(folder)) {
            assertThat(catalogue.size()).isEqualTo(100);
        }
    }

    @Test
    void recallHoldsAcrossSegmentsAndAfterTheAnswersAreDeleted() {
        float[][] vectors = Data.varied(30_000, 16, 1);
        float[][] queries = Data.gaussian(150, 16, 2);
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        double[] squaredNorms = IntStream.range(0, vectors.length)
                .mapToDouble(row -> oracle.score(vectors[row], row))
                .toArray();
        double longest = Arrays.stream(squaredNorms).sorted().toArray()[24_000];
        try (Catalogue catalogue = Catalogue.open(folder)) {
            for (int[] range : new int[][] {{0, 24_200}, {24_200, 28_850}, {28_850, 29_900}, {29_900, 30_000}}) {
                catalogue.putAll(
                        Ids.of(IntStream.range(range[0], range[1]).toArray()),
                        Vectors.of(Arrays.copyOfRange(vectors, range[0], range[1])));
                catalogue.awaitMerges();
            }
            for (double limit : new double[] {Double.POSITIVE_INFINITY, longest}) {
                catalogue.delete(Ids.of(IntStream.range(0, vectors.length)
                        .filter(row -> squaredNorms[row] >= limit)
                        .toArray()));
                assertThat(catalogue.info().segments()).hasSize(3);
                double recall = Arrays.stream(queries)
                        .mapToDouble(query -> {
                            List<String> found = catalogue
                                    .search(query, 10, SearchOptions.recall(0.99))
                                    .ids();
                            return Arrays.stream(oracle.top(query, 10, row -> squaredNorms[row] < limit))
                                            .filter(row -> found.contains("" + row))
                                            .count()
                                    / 10.0;
                        })
                        .average()
                        .orElseThrow();
                assertThat(recall).isGreaterThan(0.98);
            }
            Hits capped =
                    catalogue.search(queries[0], 10, SearchOptions.defaults().maxScored(200));
            assertThat(capped.vectorsScored()).isLessThanOrEqualTo(200);
            assertThat(capped.cutShort()).isTrue();
            catalogue.calibrate(Vectors.of(queries));
            catalogue.merge();
            assertThat(catalogue.info().segments()).singleElement().matches(IndexInfo::calibratedOnSample);
            assertThat(catalogue.info().deletedRows()).isZero();
            assertThat(Data.filesIn(folder))
                    .map(name -> name.replaceAll("-.*", ""))
                    .containsExactlyInAnyOrder("manifest", "lock", "writer.mark", "segment", "queries", "writes");
        }
    }
}
