package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.internal.store.calibration.Evidence;
import dev.amphib.internal.store.calibration.Route;
import dev.amphib.internal.store.calibration.StopCurve;
import dev.amphib.internal.store.calibration.StopCurves;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Limits;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The fitted stop rules.
 *
 * <pre>
 * start:       1 if from the user's queries, query count, float32 scores per expansion, curve count
 * each curve:  dominators, Euclidean edges, Euclidean steps, entries (with the sign bit set if it reads hubs too), then its rungs
 * each rung:   float32: familiar match, strange match, surcharge, threshold, earliest, margin, work
 * </pre>
 */
final class StopCurveSection {
    static final int MAX_BYTES = 1 << 16;

    private static final int READS_HUBS = Integer.MIN_VALUE;

    private StopCurveSection() {}

    static byte[] encode(StopCurves calibration) {
        ByteBuffer out = ByteBuffer.allocate(MAX_BYTES).order(LITTLE_ENDIAN);
        out.putInt(calibration.fromSample() ? 1 : 0).putInt(calibration.queries());
        out.putFloat(calibration.scoresPerExpansion())
                .putInt(calibration.curves().size());
        for (StopCurve curve : calibration.curves()) {
            Route route = curve.route();
            out.putInt(route.dominators()).putInt(route.euclidean());
            out.putInt(route.euclideanSteps())
                    .putInt(route.readsHubs() ? route.entries() | READS_HUBS : route.entries());
            for (StopCurve.Rung rung : curve.rungs()) {
                Evidence evidence = rung.evidence();
                out.putFloat(evidence.familiar()).putFloat(evidence.strange()).putFloat(evidence.surcharge());
                out.putFloat(rung.threshold()).putFloat(rung.earliest());
                out.putFloat(rung.margin()).putFloat(rung.work());
            }
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    /** Throws a runtime exception if the section is malformed or does not suit the graph. */
    static StopCurves decode(MemorySegment section, Graph graph) {
        ByteBuffer in = ByteBuffer.wrap(section.toArray(BYTE)).order(LITTLE_ENDIAN);
        boolean fromSample = in.getInt() != 0;
        int queries = in.getInt();
        float scoresPerExpansion = in.getFloat();
        List<StopCurve> curves = new ArrayList<>();
        for (int left = Limits.inRange("the curve count", in.getInt(), 1, in.remaining()); left > 0; left--) {
            Route route = decodeRoute(in, graph);

            StopCurve.Rung[] rungs = new StopCurve.Rung[StopCurve.DEPTHS.size() * StopCurve.MISSES.size()];
            Arrays.setAll(
                    rungs,
                    _ -> new StopCurve.Rung(
                            new Evidence(in.getFloat(), in.getFloat(), in.getFloat()),
                            in.getFloat(),
                            in.getFloat(),
                            in.getFloat(),
                            in.getFloat()));
            curves.add(new StopCurve(route, List.of(rungs)));
        }
        return new StopCurves(fromSample, queries, scoresPerExpansion, List.copyOf(curves));
    }

    static Route decodeRoute(ByteBuffer in, Graph graph) {
        int dominators = Limits.inRange(
                "the dominator count", in.getInt(), 0, graph.edges().dominatorSlots());
        int euclidean = Limits.inRange(
                "the Euclidean count", in.getInt(), 0, graph.edges().euclideanSlots());
        int steps = Limits.inRange("the step count", in.getInt(), 0, Integer.MAX_VALUE);
        int entries = in.getInt();
        boolean readsHubs = entries < 0 && graph.entries().hubs() != null;
        return new Route(
                dominators,
                euclidean,
                steps,
                Limits.inRange(
                        "the entry count",
                        readsHubs ? entries & ~READS_HUBS : entries,
                        1,
                        graph.entries().size()),
                readsHubs);
    }
}
