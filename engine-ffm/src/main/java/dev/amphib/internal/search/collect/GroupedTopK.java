package dev.amphib.internal.search.collect;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeSet;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/**
 * The best rows so far under a ranking that reorders them, over all segments and interests. A row's <em>merit</em> is what it is
 * ranked by: its best score, or minus its least distance, and its boosts. Neither the k-th merit nor a full group's last ever falls.
 */
public final class GroupedTopK {
    /** One result. Its plain merit is that without boosts. */
    public record Entry(int row, double merit, double plain, int interest) {}

    /** The rows that have been let in with one value of the capped attribute, the worst first. */
    final class Group {
        private final PriorityQueue<Entry> members = new PriorityQueue<>(worstFirst);

        /** The merit that another row must reach. */
        double minMerit() {
            return members.size() < most
                    ? Double.NEGATIVE_INFINITY
                    : members.element().merit();
        }
    }

    private final int k;
    private final int most;
    private final Comparator<Entry> worstFirst;
    private final TreeSet<Entry> best;
    private final Map<Object, Group> groups = new HashMap<>();
    private final IntHashSet seen = new IntHashSet(64);
    private double minMerit = Double.NEGATIVE_INFINITY;

    GroupedTopK(int k, Ranking.@Nullable Cap cap, Ties ties) {
        this.k = k;
        this.most = cap == null ? k : cap.most();
        this.worstFirst = (one, other) -> one.merit() != other.merit()
                ? Double.compare(one.merit(), other.merit())
                : one.row() == other.row() ? 0 : ties.compare(other.row(), one.row());
        this.best = new TreeSet<>(worstFirst);
    }

    /** Minus infinity until there are k rows. */
    public double minMerit() {
        return minMerit;
    }

    /** Returns false for a row that has come before, by another interest or an earlier step. */
    boolean see(int row) {
        return seen.add(row);
    }

    /** Older segments may hold as integers what has since become floats. */
    Group groupOf(Object value) {
        return groups.computeIfAbsent(
                value instanceof Double real && real == real.longValue() ? (Object) real.longValue() : value,
                _ -> new Group());
    }

    /** Takes null for a row that is a group of its own. */
    void add(Entry entry, @Nullable Group group) {
        if (group != null) {
            group.members.add(entry);
            Entry evicted = group.members.size() > most ? group.members.remove() : null;
            if (entry.equals(evicted)) {
                return;
            }
            if (evicted != null) {
                best.remove(evicted);
            }
        }
        best.add(entry);
        if (best.size() > k) {
            best.removeFirst();
        }
        minMerit = best.size() < k ? Double.NEGATIVE_INFINITY : best.first().merit();
    }

    Collection<Entry> entries() {
        return best;
    }
}
