package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.internal.store.calibration.PoolCurve;
import dev.amphib.internal.store.calibration.PoolCurves;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.util.Limits;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The calibration section of format 1, which is only read.
 *
 * <pre>
 * start:       1 if from the user's queries, query count, float32 weakest best score, curve count
 * each curve:  the route, as in {@link StopCurveSection}; rung count
 * each rung:   ef, then float32: nodes scored, recall at each of PoolCurve.DEPTHS
 * </pre>
 */
final class PoolCurveSection {
    private PoolCurveSection() {}

    /** Throws a runtime exception if the section is malformed or does not suit the graph. */
    static PoolCurves decode(MemorySegment section, Graph graph) {
        ByteBuffer in = ByteBuffer.wrap(section.toArray(BYTE)).order(LITTLE_ENDIAN);
        boolean fromSample = in.getInt() != 0;
        int queries = in.getInt();
        float weakestBest = in.getFloat();
        List<PoolCurve> curves = new ArrayList<>();
        for (int left = Limits.inRange("the curve count", in.getInt(), 1, in.remaining()); left > 0; left--) {
            curves.add(new PoolCurve(StopCurveSection.decodeRoute(in, graph), decodeRungs(in)));
        }
        return new PoolCurves(fromSample, queries, weakestBest, List.copyOf(curves));
    }

    private static List<PoolCurve.Rung> decodeRungs(ByteBuffer in) {
        List<PoolCurve.Rung> rungs = new ArrayList<>();
        int ef = 0;
        for (int left = Limits.inRange("the rung count", in.getInt(), 1, in.remaining()); left > 0; left--) {
            ef = Limits.inRange("a pool size", in.getInt(), ef + 1, Limits.MAX_RESULTS);
            rungs.add(new PoolCurve.Rung(
                    ef,
                    in.getFloat(),
                    PoolCurve.DEPTHS.stream().map(_ -> in.getFloat()).toList()));
        }
        return List.copyOf(rungs);
    }
}
