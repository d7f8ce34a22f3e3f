package dev.amphib.internal.catalogue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.MagIndex;
import dev.amphib.Vectors;
import dev.amphib.internal.filter.Deletions;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.search.Slice;
import dev.amphib.internal.tune.IndexMaker;
import dev.amphib.internal.tune.Scope;
import dev.amphib.internal.view.Segment;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MergePolicyTest {
    private Segment rested;
    private Segment fresh;
    private Segment scanned;
    private Segment settling;

    @BeforeEach
    void open(@TempDir Path folder) {
        Path file = Data.build(folder, MagIndex.builder(), Data.gaussian(3, 2, 1));
        rested = Segment.open(1, file, 0);
        fresh = Segment.open(2, file, Duration.ofDays(1).toNanos());
        Path bare = folder.resolve("bare.mag");
        new IndexMaker(1, _ -> {}, () -> false, null, Scope.PART)
                .build(Settings.DEFAULTS.withoutEdges(), Vectors.of(Data.gaussian(3, 2, 1)), null, null, bare);
        scanned = Segment.open(3, bare, 0);
        settling = Segment.open(4, bare, Duration.ofDays(1).toNanos());
    }

    @AfterEach
    void close() {
        rested.refCount().release();
        fresh.refCount().release();
        scanned.refCount().release();
        settling.refCount().release();
    }

    private static List<Slice> sized(Segment segment, int... rows) {
        return Arrays.stream(rows)
                .mapToObj(count -> new Slice(segment, count, Deletions.NONE))
                .toList();
    }

    private static List<Slice> worn(Segment segment, int deleted) {
        Deletions.Editor editor = Deletions.NONE.edit();
        IntStream.range(0, deleted).forEach(editor::add);
        return List.of(new Slice(segment, 10_000, editor.finish()));
    }

    private static List<Integer> merged(List<Slice> slices, long mostRows, boolean isAwaited) {
        List<Slice> job = MergePolicy.USUAL.merge(slices, mostRows, isAwaited);
        return job == null ? List.of() : job.stream().map(Slice::rows).toList();
    }

    @Test
    void aFreshSegmentWaitsUntilItIsOutweighedOrAwaited() {
        assertThat(merged(sized(rested, 20_000, 6_000), Long.MAX_VALUE, false)).containsExactly(20_000, 6_000);
        assertThat(merged(sized(rested, 20_000, 4_500), Long.MAX_VALUE, false)).isEmpty();
        assertThat(merged(sized(fresh, 20_000, 6_000), Long.MAX_VALUE, false)).isEmpty();
        assertThat(merged(sized(fresh, 20_000, 6_000), Long.MAX_VALUE, true)).containsExactly(20_000, 6_000);
        assertThat(merged(sized(fresh, 8_000, 7_000, 6_000, 5_000), Long.MAX_VALUE, false))
                .hasSize(4);
    }

    @Test
    void aSegmentWithoutAGraphWaitsOnlyForTheWritesThatMayFollowIt() {
        assertThat(merged(sized(scanned, 3_000, 1_100), Long.MAX_VALUE, false)).containsExactly(3_000, 1_100);
        assertThat(merged(sized(settling, 9_000, 5_000), Long.MAX_VALUE, false)).isEmpty();
        assertThat(merged(sized(settling, 9_000, 5_000), Long.MAX_VALUE, true)).containsExactly(9_000, 5_000);
    }

    @Test
    void aThirdGraphIsMergedIntoTheSecondSoonerThanTheSecondIntoTheFirst() {
        assertThat(merged(sized(rested, 400_000, 80_000, 5_000), Long.MAX_VALUE, true))
                .containsExactly(80_000, 5_000);
        assertThat(merged(sized(rested, 400_000, 80_000, 5_000), Long.MAX_VALUE, false))
                .isEmpty();
        assertThat(merged(sized(rested, 80_000, 5_000), Long.MAX_VALUE, true)).isEmpty();
        assertThat(merged(sized(rested, 400_000, 80_000, 3_000), Long.MAX_VALUE, true))
                .isEmpty();
        assertThat(merged(sized(rested, 900_000, 120_000, 5_000), Long.MAX_VALUE, true))
                .isEmpty();
    }

    @Test
    void aGraphThatWasPutOffIsBuiltOnceThereIsTime() {
        assertThat(MergePolicy.USUAL.sparing().merge(sized(scanned, 9_000), Long.MAX_VALUE, false))
                .isNull();
        assertThat(merged(sized(scanned, 9_000), Long.MAX_VALUE, false)).containsExactly(9_000);
        assertThat(merged(sized(scanned, 3_000), Long.MAX_VALUE, true)).isEmpty();
    }

    @Test
    void deletesEndARestOnlyWhenTheyAreMany() {
        assertThat(merged(worn(rested, 2_000), Long.MAX_VALUE, false)).isEmpty();
        assertThat(merged(worn(rested, 3_000), Long.MAX_VALUE, false)).hasSize(1);
        assertThat(merged(worn(fresh, 3_000), Long.MAX_VALUE, false)).isEmpty();
        assertThat(merged(worn(fresh, 4_500), Long.MAX_VALUE, false)).hasSize(1);
    }

    @Test
    void aMergeNearTheBoundOfALaneBelongsToExactlyOne() {
        for (int largest = 11_000; largest <= 14_000; largest += 100) {
            List<Slice> slices = sized(rested, largest, 3_300, 800);
            boolean isShort = largest + 3_300 + 800 <= 16_384;
            assertThat(merged(slices, 16_384, false).contains(largest)).isEqualTo(isShort);
            assertThat(MergePolicy.USUAL.mergeBeyond(slices, 16_384, 100_000, false) == null)
                    .isEqualTo(isShort);
        }
    }

    @Test
    void smallSegmentsNeedNotWaitForALongMerge() {
        List<Slice> slices = sized(rested, 900_000, 300_000, 9_000, 5_000);
        assertThat(merged(slices, Long.MAX_VALUE, false)).containsExactly(900_000, 300_000);
        assertThat(merged(slices, Long.MAX_VALUE, true)).hasSize(4);
        assertThat(merged(sized(rested, 30_000, 9_000, 5_000), 16_000, false)).containsExactly(9_000, 5_000);
    }

    @Test
    void aLongMergeLeavesOutMoreRowsIfTheyLackAGraph() {
        assertThat(merged(sized(rested, 120_000, 40_000, 20_000), Long.MAX_VALUE, false))
                .containsExactly(120_000, 40_000, 20_000);
        List<Slice> slices = new ArrayList<>(sized(rested, 120_000, 40_000));
        slices.addAll(sized(scanned, 20_000));
        assertThat(merged(slices, Long.MAX_VALUE, false)).containsExactly(120_000, 40_000);
    }

    @Test
    void searchesThatKeepASegmentBusyShortenItsRest() {
        fresh.usage().scored.add(10_000_000);
        assertThat(merged(sized(fresh, 20_000, 11_000), Long.MAX_VALUE, false)).isEmpty();
        fresh.usage().scored.add(10_000_000);
        assertThat(merged(sized(fresh, 20_000, 11_000), Long.MAX_VALUE, false)).hasSize(2);
        assertThat(merged(sized(fresh, 20_000, 9_000), Long.MAX_VALUE, false)).isEmpty();
        assertThat(merged(worn(fresh, 3_000), Long.MAX_VALUE, false)).hasSize(1);
    }

    @Test
    void scansAreJudgedOnlyOnceThereHaveBeenEnough() {
        List<Slice> slices =
                List.of(sized(rested, 1).getFirst(), sized(scanned, 1).getFirst());
        rested.usage().offered.add(1_000_000_000);
        scanned.usage().offered.add(100_000);
        scanned.usage().scored.add(100_000);
        assertThat(MergePolicy.areScansCheap(slices, true)).isTrue();
        assertThat(MergePolicy.areScansCheap(slices, false)).isFalse();
        scanned.usage().offered.add(10_000_000);
        assertThat(MergePolicy.areScansCheap(slices, false)).isTrue();
        scanned.usage().scored.add(1_000_000);
        assertThat(MergePolicy.areScansCheap(slices, true)).isFalse();
    }

    @Test
    void noGraphIsPutOffPastTheRowsThatAreProjected() {
        assertThat(MergePolicy.USUAL.forCheapScans(96).graphRows()).isEqualTo(32_768);
        assertThat(MergePolicy.USUAL.forCheapScans(1024).graphRows()).isEqualTo(8_192);
        assertThat(MergePolicy.USUAL.forCheapScans(4096).graphRows()).isEqualTo(4_096);
    }
}
