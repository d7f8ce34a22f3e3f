package dev.amphib.tools.internal.flags;

import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.tools.internal.console.Console;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A filter's ids as an index spells them: 101.0 is 101, unless the index has ids with fractions. */
public record IndexSpelling(Ids given, Searchable index, BooleanSupplier readsFloats) implements Ids {
    private static final Pattern FLOAT = Pattern.compile("-?\\d{1,15}+(\\.0*+|(\\.\\d{6,20}+)[eE]\\+(0\\d|1[0-4]))");

    /** It looks at the index's ids only once one is met that it matters for. */
    public static Function<Ids, IndexSpelling> of(Searchable index) {
        AtomicReference<@Nullable Boolean> known = new AtomicReference<>();
        BooleanSupplier readsFloats =
                () -> Objects.requireNonNull(known.updateAndGet(last -> last != null ? last : readsFloats(index)));
        return ids -> new IndexSpelling(ids, index, readsFloats);
    }

    private static boolean readsFloats(Searchable index) {
        return index instanceof MagIndex file
                ? file.info().hasIntegerIds()
                : index.search(
                                        new float[Math.max(1, index.dimension())],
                                        1,
                                        SearchOptions.exact()
                                                .whereId(Pattern.compile("-?\\d++\\.\\d++")
                                                        .asMatchPredicate()))
                                .size()
                        == 0;
    }

    @Override
    public int size() {
        return given.size();
    }

    @Override
    public String get(int position) {
        String id = given.get(position);
        return FLOAT.matcher(id).matches()
                        && readsFloats.getAsBoolean()
                        && index.vectorOf(id).isEmpty()
                ? new BigDecimal(id).stripTrailingZeros().toPlainString()
                : id;
    }

    @Override
    public String name() {
        return given.name();
    }

    @Override
    public String placeOf(int position) {
        return given.placeOf(position);
    }

    /** Warns of those that the index lacks. */
    public void report(String description, Console console) {
        console.note("read " + description);
        IntPredicate isUnknown = position -> index.vectorOf(get(position)).isEmpty();
        long unknown = IntStream.range(0, size()).filter(isUnknown).count();
        IntStream.range(0, size())
                .filter(isUnknown)
                .findFirst()
                .ifPresent(first ->
                        console.note("warning: " + name() + ": " + unknown + " unknown " + (unknown == 1 ? "id" : "ids")
                                + " ignored; the first is \"" + get(first) + "\" on " + placeOf(first)));
    }
}
