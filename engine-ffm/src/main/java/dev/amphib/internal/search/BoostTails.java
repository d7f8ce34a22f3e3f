package dev.amphib.internal.search;

import dev.amphib.AttributeType;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.GroupedTopK;
import dev.amphib.internal.search.collect.Ranker;
import dev.amphib.internal.search.collect.Ranking;
import dev.amphib.internal.search.filter.Binding;
import dev.amphib.internal.search.filter.Clause;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.search.filter.Expression.Comparison;
import dev.amphib.internal.search.filter.Name;
import dev.amphib.internal.search.filter.Operator;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.column.StoredColumn;
import dev.amphib.internal.store.table.AttributeColumn;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The rows that each boost lifts most, which are read from the high end of its sorted column. It bounds what boosts can add to any
 * row that has not been read.
 */
final class BoostTails {
    /** The first read of a tail takes so many rows for each result. */
    private static final int FIRST_READ = 8;

    private final long firstRead;
    private final Ranker ranker;
    private final Columns columns;
    private final List<Ranking.Boost> boosts;

    /** For each boost, the most that it adds to a row that has not been read, and about how many rows have. */
    private final double[] bounds;

    private final int[] read;

    BoostTails(Collector collector, Ranker ranker) {
        this.firstRead = (long) FIRST_READ * collector.query().k();
        this.ranker = ranker;
        this.columns = collector.filter().columns();
        this.boosts = collector.request().ranking().boosts();
        this.bounds = new double[boosts.size()];
        this.read = new int[boosts.size()];
        Arrays.setAll(bounds, ranker::mostOf);
    }

    /**
     * Reads tails for as long as that lowers the bound more cheaply than walking on would, and returns whether the results stand.
     *
     * @param walked the most that a row which the walk has missed can score
     * @param walkedOn the same, were the walk to go twice as deep
     * @param work what the walk has cost so far, which is about what that would
     * @param collects takes rows, and returns false if it may take no more
     */
    boolean settle(double walked, double walkedOn, double work, Predicate<Clause> collects) {
        while (isReadable()) {
            double excess = walked + bound() - ranker.minMerit();
            Clause rows = excess <= 0 ? null : readBest(excess, Math.min(excess, walked - walkedOn), work);
            if (rows == null || !collects.test(rows)) {
                return excess <= 0;
            }
        }
        return true;
    }

    /** Whether a result comes from a tail that has been read, and so could not have been missed. */
    boolean hasRead(GroupedTopK.Entry result) {
        return isReadable() && result.merit() - result.plain() > bound() + Math.ulp(result.merit());
    }

    private boolean isReadable() {
        return columns.slots() != null && bounds.length > 0;
    }

    double bound() {
        double sum = 0;
        for (double bound : bounds) {
            sum += bound;
        }
        return sum;
    }

    /**
     * Returns the rows that lower the bound most for their number, and counts them as read. Returns null if a walk would do better.
     *
     * @param excess how far the bound has to fall
     * @param walkFall how far a walk would lower its own bound, in the time that so many rows take
     */
    private @Nullable Clause readBest(double excess, double walkFall, double walkRows) {
        int best = -1;
        double bestBound = 0;
        double bestRate = walkFall / walkRows;
        for (int boost = 0; boost < bounds.length; boost++) {
            // Many rows may share the highest value, so longer reads are tried too.
            for (long rows = Math.max(firstRead, read[boost]); rows <= 4 * walkRows + (double) firstRead; rows *= 4) {
                double after = boundAfter(boost, (int) Math.min(rows, Limits.MAX_ROWS));
                double fall = Math.min(excess, bounds[boost] - after);
                if (fall / (double) rows > bestRate && bounds[boost] - fall < bounds[boost]) {
                    best = boost;
                    bestRate = fall / (double) rows;
                    bestBound = fall == excess ? Math.nextDown(bounds[boost] - fall) : after;
                }
            }
        }
        if (best < 0) {
            return null;
        }
        Clause rows = rowsAbove(best, bestBound);
        bounds[best] = bestBound;
        read[best] = (int) Math.min(Integer.MAX_VALUE, read[best] + rows.reach());
        return rows;
    }

    /** What a boost's bound would be, were so many more rows read. Missing and patched values are overlooked. */
    private double boundAfter(int boost, int rows) {
        StoredColumn stored = columns.stored(boosts.get(boost).name());
        if (stored == null || stored.type() == AttributeType.UNKNOWN) {
            return Math.min(0, bounds[boost]);
        }
        AttributeColumn column = stored.column();
        long wanted = (long) read[boost] + rows;
        long posting =
                boosts.get(boost).weight() > 0 ? column.start(column.end()) - 1 - wanted : column.start(1) + wanted;
        double bound = posting < column.start(1) || posting >= column.start(column.end())
                ? Math.min(0, ranker.term(boost, column.number(boosts.get(boost).weight() > 0 ? 1 : column.end() - 1)))
                : ranker.term(boost, column.number(column.codeOfPosting((int) posting)));
        return Math.min(bounds[boost], stored.hasGaps() ? Math.max(0, bound) : bound);
    }

    /** The rows that must be read for a boost's bound to fall to a given one. */
    private Clause rowsAbove(int boost, double bound) {
        Expression above = above(boost, bound);
        Expression unread = read[boost] == 0
                ? above
                : Expression.Junction.of(
                        true, List.of(above, above(boost, bounds[boost]).not()));
        Expression missing =
                new Expression.IsNull(Name.exactly(boosts.get(boost).name()), false);
        return Binding.of(
                bound < 0 && bounds[boost] >= 0 ? Expression.Junction.of(false, List.of(unread, missing)) : unread,
                columns);
    }

    /** The values to which a boost adds more than a bound. */
    private Expression above(int boost, double bound) {
        Name name = Name.exactly(boosts.get(boost).name());
        boolean rises = boosts.get(boost).weight() > 0;
        Operator beyond = rises ? Operator.GREATER : Operator.LESS;
        double limit = bound / boosts.get(boost).weight() + 0.0;
        return switch (ranker.typeOf(boost)) {
            case TIME -> {
                double micros = limit * Dates.MICROS_PER_SECOND;
                yield new Comparison(
                        name, beyond, Dates.ofMicros((long) (rises ? Math.floor(micros) : Math.ceil(micros))));
            }
            case BOOLEAN ->
                (rises ? limit < 0 : limit > 1)
                        ? new Expression.IsNull(name, true)
                        : new Comparison(name, beyond, rises ? limit >= 1 : limit > 0);
            default -> new Comparison(name, beyond, limit);
        };
    }
}
