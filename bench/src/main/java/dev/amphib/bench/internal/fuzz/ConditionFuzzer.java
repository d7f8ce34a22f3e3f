package dev.amphib.bench.internal.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Condition;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.internal.search.filter.ConditionParser;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.search.filter.TypeCheck;
import dev.amphib.tools.internal.measure.Evaluation;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Parses the input as a condition. What parses must print as text that parses, and pass the same rows in an index as one by one. */
public final class ConditionFuzzer {
    private static final List<Map<String, Object>> ROWS = List.of(
            Map.of("n", 1L, "x", 0.5, "b", true, "s", "a", "t", List.of("a", "b")),
            Map.of("n", Long.MAX_VALUE, "x", -1.0, "b", false, "s", "é%", "t", List.of()),
            Map.of("n", 0L, "s", ""),
            Map.of());
    private static final MagIndex INDEX = index();

    private ConditionFuzzer() {}

    private static MagIndex index() {
        Path file = Fuzzing.scratchFile();
        MagIndex.builder().attributes(Attributes.of(ROWS)).build(Vectors.of(new float[] {4, 3, 2, 1}, 1), file);
        return MagIndex.open(file);
    }

    /** Has Jazzer make the constants before it times the first input. */
    public static void fuzzerInitialize() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String text = new String(input, UTF_8);
        Expression checked;
        try {
            checked =
                    TypeCheck.resolve(ConditionParser.parse(text), INDEX.info().attributes(), _ -> 0);
        } catch (AmphibException named) {
            return;
        }
        int[] expected = IntStream.range(0, ROWS.size())
                .filter(row -> checked.holds(ROWS.get(row)::get))
                .toArray();
        Condition printed = Condition.parse(Condition.parse(text).toString());
        if (!Arrays.equals(
                expected,
                Evaluation.rowsOf(INDEX.search(
                        new float[] {1}, ROWS.size(), SearchOptions.exact().where(printed))))) {
            throw new AssertionError(text + " and " + printed + " differ");
        }
    }
}
