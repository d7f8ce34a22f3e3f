package dev.amphib.internal.search.filter;

import dev.amphib.internal.search.filter.Expression.Among;
import dev.amphib.internal.search.filter.Expression.Comparison;
import dev.amphib.internal.search.filter.Expression.IsNull;
import dev.amphib.internal.search.filter.Expression.Junction;
import dev.amphib.internal.store.column.Patch;
import dev.amphib.internal.store.column.Run;
import dev.amphib.internal.util.TimeText;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A condition on one attribute that has a patch. The stored column answers for all slots but the patched ones. For one thread. */
final class PatchedClause implements Clause {
    private final Clause stored;
    private final Patch patch;
    private final Expression test;
    private final CodeRanges olderRanks;
    private final CodeRanges newerRanks;
    private final long reach;
    private final boolean allRanksPass;
    private int[] passing = {};

    PatchedClause(Clause stored, Patch patch, Expression test, int slots) {
        this.stored = stored;
        this.patch = patch;
        this.test = test;
        this.allRanksPass = isRange(test);
        this.olderRanks = ranksOf(test, patch.older());
        this.newerRanks = ranksOf(test, patch.newer());
        this.reach = Math.min(slots, stored.reach() + olderRanks.count() + newerRanks.count());
    }

    /** The ranks of a run's values that may pass. */
    private static CodeRanges ranksOf(Expression test, Run run) {
        int present = run.firstRank(null, true);
        return switch (test) {
            case Comparison(Name _, Operator operator, Object value)
            when value != null && isOrdered(value) ->
                CodeRanges.passing(
                        operator, present, run.firstRank(value, false), run.firstRank(value, true), run.size());
            case Among among
            when !among.negated() && among.values().stream().allMatch(PatchedClause::isOrdered) ->
                CodeRanges.ofCodes(among.values().stream()
                        .flatMapToInt(value -> IntStream.range(run.firstRank(value, false), run.firstRank(value, true)))
                        .sorted()
                        .toArray());
            case IsNull isNull when !isNull.negated() -> CodeRanges.of(0, present);
            case Junction junction ->
                junction.parts().stream()
                        .map(part -> ranksOf(part, run))
                        .reduce((one, other) -> one.join(other, junction.needsAll()))
                        .orElseThrow();
            default -> CodeRanges.of(test.holds(_ -> null) ? 0 : present, run.size());
        };
    }

    /** Whether all the ranks that may pass do, so that their values need not be read. */
    private static boolean isRange(Expression test) {
        return test instanceof Junction junction
                ? junction.parts().stream().allMatch(PatchedClause::isRange)
                : test instanceof Comparison(Name _, Operator _, Object value) && value != null && isOrdered(value);
    }

    private static boolean isOrdered(Object value) {
        return !(value instanceof Name || value instanceof TimeText);
    }

    private boolean holds(@Nullable Object value) {
        return test.holds(_ -> value);
    }

    @Override
    public boolean test(int slot) {
        return patch.has(slot) ? holds(patch.get(slot)) : stored.test(slot);
    }

    /** The stored column is asked about the whole batch, so that its cache misses still overlap. */
    @Override
    public int keep(int[] slots, int count) {
        if (passing.length <= count) {
            passing = new int[2 * count + 1];
        }
        System.arraycopy(slots, 0, passing, 0, count);
        passing[stored.keep(passing, count)] = -1;
        int kept = 0;
        for (int i = 0, next = 0; i < count; i++) {
            int slot = slots[i];
            int passed = passing[next] == slot ? 1 : 0;
            next += passed;
            slots[kept] = slot;
            kept += !patch.has(slot) ? passed : holds(patch.get(slot)) ? 1 : 0;
        }
        return kept;
    }

    @Override
    public long reach() {
        return reach;
    }

    @Override
    public boolean isNearlyCounted() {
        return stored.isCounted();
    }

    @Override
    public boolean list(int[] buffer, Sink sink) {
        return stored.list(
                        buffer,
                        (slots, count) -> sink.accept(slots, patch.marked().keepOthers(slots, count)))
                && list(patch.older(), olderRanks, patch::hasNewer, buffer, sink)
                && list(patch.newer(), newerRanks, _ -> false, buffer, sink);
    }

    private boolean list(Run run, CodeRanges ranks, IntPredicate isReplaced, int[] buffer, Sink sink) {
        int count = 0;
        for (int range = 0; range < ranks.size(); range++) {
            for (int rank = ranks.from(range); rank < ranks.to(range); rank++) {
                int slot = run.slotAt(rank);
                buffer[count] = slot;
                count += !isReplaced.test(slot) && (allRanksPass || holds(run.valueAt(rank))) ? 1 : 0;
                if (count == buffer.length && !sink.accept(buffer, count)) {
                    return false;
                }
                count %= buffer.length;
            }
        }
        return count == 0 || sink.accept(buffer, count);
    }
}
