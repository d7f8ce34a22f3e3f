package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.internal.codec.Spread;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.calibration.StopRule.Field;
import dev.amphib.internal.store.table.CellTable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Gives a file of format 2 the cells and rules that searches take. Each of its route's entry points becomes a cell of one node. Its rules knew only
 * doubt, level and work, and so become rules that give the other inputs no weight.
 *
 * <pre>
 * start:       1 if from the user's queries, query count, float32 scores per expansion, route count
 * each route:  dominators, Euclidean edges, Euclidean steps, entries (with the sign bit set if it read hub lists too), then its rules
 * each rule:   float32: familiar level, strange level, surcharge, threshold, half of the expansions, margin, work
 * </pre>
 */
record FormatTwo(CellTable cells, Calibration calibration) {
    private static final List<Integer> DEPTHS = List.of(1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100);
    private static final int RULE_BYTES = 7 * Float.BYTES;

    /** No logarithm that a rule is given lies beyond this. */
    private static final float WIDE_RANGE = 32;

    /** These rules gave no odds. Made this steep, they decide alone when a walk stops. */
    private static final float STEEPNESS = 1000;

    private static final float WORK_WEIGHT = -0.1f;

    /** Its searches had more ways to recover when they were lost. A stricter threshold makes up for those. */
    private static final float CAUTION = 0.5f;

    /** Takes the first route that read no hub lists, as that one followed every edge. Throws a runtime exception if a section is malformed. */
    static FormatTwo read(MemorySegment rulesSection, int[] entries) {
        ByteBuffer in = ByteBuffer.wrap(rulesSection.toArray(BYTE)).order(LITTLE_ENDIAN);
        int routeBytes = 4 * Integer.BYTES + DEPTHS.size() * Calibration.MISSES.size() * RULE_BYTES;
        int route = 4 * Integer.BYTES;
        while (in.getInt(route + 3 * Integer.BYTES) < 0) {
            route += routeBytes;
        }
        float[] rules = new float[Calibration.LENGTH];
        for (int depth = 0; depth < Calibration.DEPTHS.size(); depth++) {
            in.position(route
                    + 4 * Integer.BYTES
                    + DEPTHS.indexOf(Calibration.DEPTHS.get(depth)) * Calibration.MISSES.size() * RULE_BYTES);
            for (int miss = 0; miss < Calibration.MISSES.size(); miss++) {
                System.arraycopy(readRule(in), 0, rules, Calibration.start(depth, miss), StopRule.LENGTH);
            }
        }
        return new FormatTwo(
                cellsOf(Arrays.copyOf(entries, Math.clamp(in.getInt(route + 3 * Integer.BYTES), 1, entries.length))),
                new Calibration(in.getInt(0) != 0, in.getInt(Integer.BYTES), rules));
    }

    private static float[] readRule(ByteBuffer in) {
        float familiar = in.getFloat();
        float strange = in.getFloat();
        float surcharge = in.getFloat();

        float[] rule = new float[StopRule.LENGTH];
        for (StopRule.Input input : StopRule.Input.values()) {
            StopRule.setRange(rule, input, -WIDE_RANGE, WIDE_RANGE);
        }
        StopRule.setRange(rule, StopRule.Input.LEVEL, surcharge == 0 ? 0 : strange, surcharge == 0 ? 0 : familiar);
        rule[StopRule.WEIGHTS + StopRule.Input.DOUBT.place] = WIDE_RANGE;
        rule[StopRule.WEIGHTS + StopRule.Input.EXPANSIONS.place] = WIDE_RANGE * WORK_WEIGHT;
        rule[StopRule.WEIGHTS + StopRule.Input.LEVEL.place] = -surcharge / 2;
        rule[Field.INTERCEPT.place] = surcharge / 2 - in.getFloat() + CAUTION;
        for (int i = StopRule.WEIGHTS; i < rule.length; i++) {
            rule[i] *= STEEPNESS;
        }
        rule[Field.INTERCEPT.place] *= STEEPNESS;
        rule[Field.EXPANSIONS.place] = Math.min(2 * in.getFloat(), Integer.MAX_VALUE);
        rule[Field.MARGIN.place] = in.getFloat();
        rule[Field.WORK.place] = in.getFloat();
        return rule;
    }

    private static CellTable cellsOf(int[] entries) {
        MemorySegment section = Arena.ofAuto().allocate(CellTable.bytes(1 + entries.length, 0), Long.BYTES);
        CellTable cells = CellTable.create(section, 1, 1 + entries.length, new Spread(new float[0], 1), false);
        cells.setCentre(0, entries[0], Float.MAX_VALUE);
        cells.setRun(0, 1, entries.length, 0);
        for (int i = 0; i < entries.length; i++) {
            cells.setCentre(1 + i, entries[i], 0);
            cells.setRun(1 + i, entries[i], 1, 0);
        }
        return cells;
    }
}
