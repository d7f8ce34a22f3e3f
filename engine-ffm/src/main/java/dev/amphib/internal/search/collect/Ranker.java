package dev.amphib.internal.search.collect;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.RowStore;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.column.Patch;
import dev.amphib.internal.store.column.StoredColumn;
import dev.amphib.internal.store.table.AttributeColumn;
import dev.amphib.internal.util.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Enters one segment's rows in a query's {@link GroupedTopK}. Since it knows each row's boosts and group, it can also tell from a
 * bound on a score whether the row is worth scoring.
 */
public final class Ranker implements ScoreSink {
    /** No sum of such terms is infinite or NaN. */
    private static final double LARGEST_TERM = 1e290;

    private final RowStore store;
    private final Columns columns;
    private final Results results;
    private final GroupedTopK grouped;
    private final int firstRow;
    private final List<Ranking.Boost> boosts;
    private final @Nullable StoredColumn[] boosted;
    private final Patch[] patches;
    private final double mostBoost;
    private final Grouping[] groupings;
    private final int[] one = new int[1];
    private final double[] scores;

    /** Takes room for a kernel's scores. */
    Ranker(RowStore store, Columns columns, Results results, GroupedTopK grouped, int firstRow, double[] scores) {
        Ranking ranking = results.request().ranking();

        this.store = store;
        this.columns = columns;
        this.results = results;
        this.grouped = grouped;
        this.firstRow = firstRow;
        this.scores = scores;
        this.boosts = ranking.boosts();
        this.boosted = new StoredColumn[boosts.size()];
        this.patches = new Patch[boosts.size()];
        double most = 0;
        for (int i = 0; i < boosts.size(); i++) {
            boosted[i] = columns.stored(boosts.get(i).name());
            patches[i] = columns.patch(boosts.get(i).name());
            most += mostOf(i);
        }
        this.mostBoost = most;
        this.groupings = new Grouping[ranking.caps().size()];
        Arrays.setAll(groupings, i -> new Grouping(ranking.caps().get(i), grouped, store, columns));
    }

    private double term(int boost, @Nullable Object value) {
        return value == null ? 0 : term(boost, Values.numberOf(value));
    }

    /** What a value of one of the boosts adds. */
    public double term(int boost, double value) {
        double weight = boosts.get(boost).weight();
        return weight == 0 ? 0 : Math.clamp(weight * value, -LARGEST_TERM, LARGEST_TERM);
    }

    /** The most that one of the boosts adds to any row. */
    public double mostOf(int boost) {
        double most = term(boost, extremeOf(boost));
        StoredColumn stored = boosted[boost];
        boolean hasGaps = stored == null || stored.hasGaps() || patches[boost].size() > 0;
        return hasGaps ? Math.max(0, most) : most;
    }

    private @Nullable Object extremeOf(int boost) {
        String name = boosts.get(boost).name();
        boolean isRaising = boosts.get(boost).weight() > 0;
        return store instanceof IndexFile ? columns.extreme(name, isRaising) : store.extreme(name, isRaising);
    }

    /** What one of the boosts' attributes holds in this segment. */
    public AttributeType typeOf(int boost) {
        Object value = extremeOf(boost);
        return value == null ? AttributeType.UNKNOWN : Values.typeOf(value);
    }

    private double boostOfSlot(int slot) {
        double sum = 0;
        for (int i = 0; i < patches.length; i++) {
            StoredColumn stored = boosted[i];
            int code = stored == null ? AttributeColumn.MISSING : stored.code(slot);
            sum += patches[i].has(slot)
                    ? term(i, patches[i].get(slot))
                    : stored == null || code == AttributeColumn.MISSING
                            ? 0
                            : term(i, stored.column().number(code));
        }
        return sum;
    }

    /** The merit of a score, without boosts. */
    public double meritOf(double score) {
        return results.query().isEuclidean() ? -Math.sqrt(Math.max(0, -score)) : score;
    }

    /** A little less than the score that has a merit. */
    public double scoreOf(double merit) {
        double lowered = merit - Math.ulp(merit);
        return results.query().isEuclidean()
                ? (lowered > 0 ? Double.MIN_VALUE : -lowered * lowered * (1 + 0x1p-50))
                : lowered;
    }

    /** The best so far, over all segments. */
    public Collection<GroupedTopK.Entry> results() {
        return grouped.entries();
    }

    public double minMerit() {
        return grouped.minMerit();
    }

    /** The score that a row needs even with the most that boosts can add. */
    @Override
    public double minScore() {
        double least = grouped.minMerit();
        return least == Double.NEGATIVE_INFINITY ? least : scoreOf(least - mostBoost - Math.ulp(least));
    }

    /**
     * Turns a ceiling on the score of a slot into one on its merit.
     *
     * @param hasCopies whether it stands for other rows too, with attributes of their own
     */
    float lift(int slot, boolean hasCopies, double ceiling) {
        return Math.nextUp((float) (meritOf(ceiling) + (hasCopies ? mostBoost : boostOfSlot(slot))));
    }

    /** Whether one of a slot's groups is full of rows above a ceiling on its merit. */
    boolean isShutOut(int slot, float ceiling) {
        for (Grouping grouping : groupings) {
            if (grouping.shutsOut(slot, ceiling)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void offer(int label, double score) {
        int row = label - firstRow;
        int slot = columns.slots() == null || (groupings.length == 0 && boosts.isEmpty()) ? -1 : columns.slotOf(row);
        double boost = slot >= 0 ? boostOfSlot(slot) : boostOfBuffered(row);
        if (meritOf(score) + boost < grouped.minMerit() || !grouped.see(label)) {
            return;
        }
        double best = results.interests() == 1 ? score : Double.NEGATIVE_INFINITY;
        int interest = 0;
        // A row's merit must not depend on which of the interests found it.
        for (int each = 0; each < results.interests() && results.interests() > 1; each++) {
            double own = results.interest(each).equals(results.query()) ? score : scoreBy(results.interest(each), row);
            interest = own > best ? each : interest;
            best = Math.max(best, own);
        }
        grouped.add(new GroupedTopK.Entry(label, meritOf(best) + boost, meritOf(best), interest), groupsOf(row, slot));
    }

    private double boostOfBuffered(int row) {
        double sum = 0;
        for (int i = 0; i < boosts.size() && !(store instanceof IndexFile); i++) {
            sum += term(i, store.attributeOf(row, boosts.get(i).name()));
        }
        return sum;
    }

    private double scoreBy(Query query, int row) {
        one[0] = row;
        Rescorer.score(store.graph().vectors(), query, one, 1, scores);
        return scores[0];
    }

    private List<GroupedTopK.Group> groupsOf(int row, int slot) {
        List<GroupedTopK.Group> groups = new ArrayList<>(groupings.length);
        for (Grouping grouping : groupings) {
            GroupedTopK.Group group = grouping.groupOf(row, slot);
            if (group != null) {
                groups.add(group);
            }
        }
        return groups;
    }
}
