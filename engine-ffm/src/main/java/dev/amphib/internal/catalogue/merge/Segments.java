package dev.amphib.internal.catalogue.merge;

import dev.amphib.internal.catalogue.merge.MergePolicy.Figures;
import dev.amphib.internal.catalogue.view.CurrentView;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.monitor.Backlog;
import dev.amphib.internal.search.LeafReader;
import java.util.List;
import java.util.stream.IntStream;

/** Reads from a view the figures that the {@link MergePolicy} goes by. */
public final class Segments {
    private Segments() {}

    public static Figures figuresOf(View view, int place) {
        LeafReader reader = view.readers().get(place);
        return new Figures(
                place,
                reader.rows(),
                reader.live(),
                !reader.leaf().isScanned(),
                reader.leaf().usage().wasted.sum());
    }

    public static List<Figures> unclaimed(View view, List<MergeJob> jobs) {
        return IntStream.range(0, view.segments().size())
                .filter(place ->
                        jobs.stream().noneMatch(job -> job.claims(view.readers().get(place))))
                .mapToObj(place -> figuresOf(view, place))
                .toList();
    }

    /** The backlog as a reader sees it. Nobody merges index files that no folder lists. */
    public static Backlog backlogOf(CurrentView current, boolean hasFolder) {
        Backlog backlog = backlogOf(current, MergePolicy.USUAL, List.of());
        return hasFolder ? backlog : new Backlog(backlog.segments(), 0, 0);
    }

    public static Backlog backlogOf(CurrentView current, MergePolicy policy, List<MergeJob> jobs) {
        View view = current.peekIfOpen();
        if (view == null) {
            return Backlog.CLOSED;
        }
        List<MergeJob> running = jobs.stream().filter(MergeJob::isRunning).toList();
        long failedFlushes =
                jobs.stream().filter(job -> job.isFlush && !job.isRunning()).count();
        return new Backlog(
                view.segments().size(),
                running.size(),
                (int) failedFlushes + policy.countDue(unclaimed(view, running)));
    }
}
