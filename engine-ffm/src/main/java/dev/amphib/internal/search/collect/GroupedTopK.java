package dev.amphib.internal.search.collect;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;
import org.agrona.collections.IntHashSet;

/**
 * The best rows so far under a ranking that reorders them, over all segments and interests. A row's <em>merit</em> is what it is
 * ranked by: its best score, or minus its least distance, and its boosts. Neither the k-th merit nor a full group's last ever falls.
 *
 * <p>Under several caps they could, as one new row may displace two. So the search then goes in rounds. Each finds the best rows outside
 * the groups that are full, and then {@link #settle}s those that fit.
 */
public final class GroupedTopK {
    /** One result. Its plain merit is that without boosts. */
    public record Entry(int row, double merit, double plain, int interest) {}

    /** The rows that have been let in with one value of a capped attribute, the worst first. */
    final class Group {
        private final PriorityQueue<Entry> members = new PriorityQueue<>(worstFirst);
        private final int most;

        private Group(int most) {
            this.most = most;
        }

        private boolean isFull() {
            return members.size() >= most;
        }

        /** The merit that another row must reach. */
        double minMerit() {
            return !isFull()
                    ? Double.NEGATIVE_INFINITY
                    : goesInRounds
                            ? Double.POSITIVE_INFINITY
                            : members.element().merit();
        }
    }

    private record Key(Ranking.Cap cap, Object value) {}

    private final int k;
    private final boolean goesInRounds;
    private final Comparator<Entry> worstFirst;
    private final TreeMap<Entry, List<Group>> best;
    private final List<Entry> settled = new ArrayList<>();
    private final Map<Key, Group> groups = new HashMap<>();
    private final IntHashSet seen = new IntHashSet(64);
    private double minMerit = Double.NEGATIVE_INFINITY;

    GroupedTopK(int k, int caps, Ties ties) {
        this.k = k;
        this.goesInRounds = caps > 1;
        this.worstFirst = (one, other) -> one.merit() != other.merit()
                ? Double.compare(one.merit(), other.merit())
                : one.row() == other.row() ? 0 : ties.compare(other.row(), one.row());
        this.best = new TreeMap<>(worstFirst);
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
    Group groupOf(Ranking.Cap cap, Object value) {
        return groups.computeIfAbsent(
                new Key(
                        cap,
                        value instanceof Double real && real == real.longValue() ? (Object) real.longValue() : value),
                _ -> new Group(cap.most()));
    }

    void add(Entry entry, List<Group> own) {
        if (goesInRounds ? haveRoom(own) : own.isEmpty() || joins(entry, own.getFirst())) {
            best.put(entry, own);
            if (best.size() > k) {
                best.pollFirstEntry();
            }
            minMerit =
                    best.size() < k ? Double.NEGATIVE_INFINITY : best.firstKey().merit();
        }
    }

    private static boolean haveRoom(List<Group> groups) {
        return groups.stream().noneMatch(Group::isFull);
    }

    /** Makes room in a full group by dropping its worst row, and returns false if that is the new one. */
    private boolean joins(Entry entry, Group group) {
        group.members.add(entry);
        if (group.members.size() <= group.most) {
            return true;
        }
        Entry dropped = group.members.remove();
        best.remove(dropped);
        return dropped.row() != entry.row();
    }

    /** Ends a round, and returns whether the results are whole. */
    boolean settle() {
        if (!goesInRounds) {
            return true;
        }
        boolean hasAllRows = best.size() < k;
        best.descendingMap().forEach((entry, own) -> {
            if (settled.size() < k && haveRoom(own)) {
                settled.add(entry);
                own.forEach(group -> group.members.add(entry));
            }
        });
        best.clear();
        minMerit = Double.NEGATIVE_INFINITY;
        seen.clear();
        settled.forEach(entry -> seen.add(entry.row()));
        return hasAllRows || settled.size() == k;
    }

    /** The best rows of this round. */
    Collection<Entry> entries() {
        return best.keySet();
    }

    /** The results, once they have been settled. */
    Collection<Entry> results() {
        return goesInRounds ? settled : entries();
    }
}
