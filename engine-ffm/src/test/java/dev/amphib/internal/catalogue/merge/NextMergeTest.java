package dev.amphib.internal.catalogue.merge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.catalogue.merge.MergePolicy.Figures;
import dev.amphib.internal.search.LeafReader;
import dev.amphib.internal.util.Bitmap;
import java.util.List;
import org.junit.jupiter.api.Test;

class NextMergeTest {
    private static MergeJob job(int rows, boolean isFlush) {
        return new MergeJob(List.of(new LeafReader(null, rows, Bitmap.NONE, null)), isFlush, null);
    }

    private static NextMerge after(List<MergeJob> jobs, int freeRows, boolean hasGraph) {
        return NextMerge.after(jobs, List.of(new Figures(0, freeRows, freeRows, hasGraph, 0)), MergePolicy.USUAL);
    }

    @Test
    void aMergeIsNeedlessUnlessItGivesMostOfTheNextOnesRows() {
        MergeJob half = job(20_000, false);
        assertThat(after(List.of(half), 20_000, false).needless()).containsExactly(half);

        NextMerge startsFromIt = after(List.of(half), 19_999, false);
        assertThat(startsFromIt.awaited()).containsExactly(half);
        assertThat(startsFromIt.needless()).isEmpty();
    }

    @Test
    void aFlushIsAwaitedAndNeverNeedless() {
        MergeJob flush = job(2_000, true);
        NextMerge next = after(List.of(flush), 30_000, false);
        assertThat(next.rows()).isEqualTo(32_000);
        assertThat(next.awaited()).containsExactly(flush);
        assertThat(next.needless()).isEmpty();
    }

    @Test
    void aMergeWhoseSegmentWillStayIsLeftAlone() {
        assertThat(after(List.of(job(20_000, false)), 400_000, true).awaited()).isEmpty();
        assertThat(after(List.of(job(400_000, false)), 5_000, false).awaited()).isEmpty();
    }

    @Test
    void aFailedJobIsNotWaitedFor() {
        MergeJob failed = job(20_000, false);
        failed.end(new IllegalStateException());
        assertThat(after(List.of(failed), 20_000, false).awaited()).isEmpty();
    }
}
