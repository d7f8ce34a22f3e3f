package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException.Reason;
import dev.amphib.internal.codec.kernel.Kernels;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What people reach for first, and the mistakes that they make. */
class FirstUseTest {
    private static final float[][] VECTORS = {{1, 0}, {0, 2}, {3, 3}};

    @TempDir
    Path folder;

    private Path build(Ids ids) {
        return Data.build(folder, MagIndex.builder().ids(ids), VECTORS);
    }

    @Test
    void takesCollectionsAndGivesWholeResults() {
        Path path = folder.resolve("a.mag");
        MagIndex.builder().ids(Ids.of(new int[] {7, 8, 9})).build(Vectors.of(List.of(VECTORS)), path);
        try (MagIndex index = MagIndex.open(path)) {
            SearchOptions options =
                    SearchOptions.recall(0.99).excluding(Ids.of(Set.of(8L))).maxScored(100);
            Hits hits = index.search(new float[] {1, 1}, 3, options);
            assertThat(hits).containsExactly(new Hits.Hit(2, "9", 6), new Hits.Hit(0, "7", 1));
            assertThat(hits.ids()).containsExactly("9", "7");
            assertThat(hits.longIds()).containsExactly(9, 7);
            assertThat(hits.scores()).containsExactly(6, 1);
            assertThat(index.vectorOf(8)).contains(VECTORS[1]);
            assertThat(index.vectorOf("absent")).isEmpty();
            assertThat(options).hasToString("recall 0.99, at most 100 scored, excluding ids");
            assertThat(index.info().toString()).contains("3 vectors of dimension 2", "DOT", "integer ids");
        }
        assertThatThrownBy(() -> Ids.of(List.of(1.5)))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("Double");
    }

    @Test
    void aSwapKeepsTheKindOfIdAndAsksTheCaller() {
        Path next = build(Ids.of(4, 5, 6));
        try (LiveIndex live = LiveIndex.open(build(Ids.of(1, 2, 3)))) {
            Data.assertFails(
                    Reason.BAD_INPUT, () -> live.swap(build(Ids.of("a", "b", "c"))), "text ids", "integer ids");
            Data.assertFails(
                    Reason.BAD_INPUT, () -> live.swap(Data.build(folder, MagIndex.builder(), VECTORS)), "no ids");
            Data.assertFails(Reason.BAD_INPUT, () -> live.swap(next, index -> index.rowOf(1) >= 0), "check");
            assertThat(live.search(VECTORS[2], 1).longIds()).containsExactly(3);
            live.swap(next, index -> index.size() == 3);
            assertThat(live.search(VECTORS[2], 1).longIds()).containsExactly(6);
        }
    }

    @Test
    void aTestOfIntegerIdsNamesATextId() {
        try (MagIndex index = MagIndex.open(build(Ids.of("a", "b", "c")))) {
            Data.assertFails(
                    Reason.BAD_INPUT,
                    () -> index.search(VECTORS[0], 1, SearchOptions.exact().whereLongId(_ -> true)),
                    "whereId");
        }
    }

    @Test
    void anIndexCannotLiveInAJar() throws IOException {
        try (var jar = FileSystems.newFileSystem(folder.resolve("app.jar"), Map.of("create", "true"))) {
            Path inside = Files.copy(build(Ids.of(1, 2, 3)), jar.getPath("items.mag"));
            Data.assertFails(Reason.IO, () -> MagIndex.open(inside), "items.mag", "jar");
            Data.assertFails(
                    Reason.IO, () -> MagIndex.builder().build(Vectors.of(VECTORS), inside), "items.mag", "jar");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void rewritingKeepsALinkAndTheMode(boolean upgrade) throws IOException {
        Path file = Files.setPosixFilePermissions(build(Ids.of(1, 2, 3)), PosixFilePermissions.fromString("r--------"));
        Object before = Files.getAttribute(file, "fileKey");
        Path link = Files.createSymbolicLink(folder.resolve("current.mag"), file.getFileName());
        if (upgrade) {
            MagIndex.builder().upgrade(link);
        } else {
            MagIndex.builder().recalibrate(link);
        }
        assertThat(link).isSymbolicLink();
        assertThat(Files.getAttribute(file, "fileKey")).isNotEqualTo(before);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("r--------");
    }

    @ParameterizedTest
    @ValueSource(floats = {1e20f, 1e-25f})
    void scoresOutsideFloat32KeepTheirOrder(float scale) {
        float[][] vectors = Data.map(Data.varied(2000, 8, 1), (_, _, value) -> value * scale);
        try (MagIndex index = Data.index(folder, Metric.DOT, vectors)) {
            for (SearchOptions options : List.of(SearchOptions.exact(), SearchOptions.ef(400))) {
                assertThat(Data.rows(index.search(vectors[5], 10, options)))
                        .isEqualTo(new Oracle(vectors, Metric.DOT).top(vectors[5], 10, _ -> true));
            }
        }
    }

    static final class Width {
        public static void main(String[] arguments) {
            System.out.println("width " + Kernels.VECTOR_BITS);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-XX:-UseFMA",
                "-XX:TieredStopAtLevel=1",
                "-XX:TieredStopAtLevel=3",
                "-XX:CompilationMode=quick-only",
                "-Xint"
            })
    void aJvmThatCannotCompileSimdRunsPlainLoops(String flag) throws IOException {
        assertThat(Data.outputOf(Data.fork("true", "--add-modules jdk.incubator.vector " + flag, Width.class, "")))
                .contains("width 0", "without SIMD");
    }
}
