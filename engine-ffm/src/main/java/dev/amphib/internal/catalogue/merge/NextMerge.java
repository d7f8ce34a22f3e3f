package dev.amphib.internal.catalogue.merge;

import dev.amphib.internal.build.reuse.Ancestor;
import dev.amphib.internal.catalogue.merge.MergePolicy.Figures;
import dev.amphib.internal.catalogue.merge.MergePolicy.Pace;
import java.util.ArrayList;
import java.util.List;

/**
 * The merge that a waiting caller would see next, once the jobs under way had ended and if nothing more were written.
 *
 * @param awaited the jobs whose segments it takes in
 */
public record NextMerge(List<MergeJob> awaited, long rows) {
    /** Takes the segments that no job claims. */
    public static NextMerge after(List<MergeJob> jobs, List<Figures> free, MergePolicy policy) {
        List<Figures> all = new ArrayList<>(free);
        for (int i = 0; i < jobs.size(); i++) {
            MergeJob job = jobs.get(i);
            int rows = Math.toIntExact(job.rows);
            if (job.isRunning() && rows > 0) {
                all.add(new Figures(~i, rows, rows, !job.isFlush && rows >= policy.graphRows(), 0));
            }
        }
        List<Figures> due = policy.merge(all, Long.MAX_VALUE, Pace.AWAITED);
        return due == null
                ? new NextMerge(List.of(), 0)
                : new NextMerge(
                        due.stream()
                                .filter(input -> input.place() < 0)
                                .map(input -> jobs.get(~input.place()))
                                .toList(),
                        MergePolicy.rowsOf(due));
    }

    /** The merges under way whose graphs it would throw away, as it starts only from one that has most of its rows. */
    public List<MergeJob> needless() {
        return awaited.stream()
                .filter(job -> !job.isFlush && !Ancestor.isLargeEnough(job.rows, rows))
                .toList();
    }
}
