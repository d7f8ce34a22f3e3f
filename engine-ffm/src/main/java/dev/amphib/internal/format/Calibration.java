package dev.amphib.internal.format;

import static dev.amphib.internal.kernel.LittleEndian.BYTE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.internal.rules.Curve;
import dev.amphib.internal.rules.Route;
import dev.amphib.internal.runtime.Limits;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The measured curves that turn a recall into a route and a pool size. The first curve follows every edge, and serves
 * searches that name their own pool size.
 *
 * <pre>
 * start:       1 if from the user's queries, query count, float32 weakest best, curve count
 * each curve:  dominators, Euclidean edges, Euclidean steps, entries, rung count
 * each rung:   ef, then float32: nodes scored, recall at each of Curve.DEPTHS
 * </pre>
 *
 * @param weakestBest the lowest navigation score of any calibration query's best answer
 */
public record Calibration(boolean fromSample, int queries, float weakestBest, List<Curve> curves) {
    static final int MAX_BYTES = 1 << 16;

    public Curve standard() {
        return curves.getFirst();
    }

    public byte[] encode() {
        ByteBuffer out = ByteBuffer.allocate(MAX_BYTES).order(LITTLE_ENDIAN);
        out.putInt(fromSample ? 1 : 0).putInt(queries).putFloat(weakestBest).putInt(curves.size());
        for (Curve curve : curves) {
            Route route = curve.route();
            out.putInt(route.dominators()).putInt(route.euclidean());
            out.putInt(route.euclideanSteps())
                    .putInt(route.entries())
                    .putInt(curve.rungs().size());
            for (Curve.Rung rung : curve.rungs()) {
                out.putInt(rung.ef()).putFloat(rung.scored());
                rung.recalls().forEach(out::putFloat);
            }
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    /** Throws a runtime exception if the section is malformed or does not suit the graph. */
    static Calibration decode(MemorySegment section, Graph graph) {
        ByteBuffer in = ByteBuffer.wrap(section.toArray(BYTE)).order(LITTLE_ENDIAN);
        boolean fromSample = in.getInt() != 0;
        int queries = in.getInt();
        float weakestBest = in.getFloat();
        List<Curve> curves = new ArrayList<>();
        for (int left = Limits.inRange("the curve count", in.getInt(), 1, MAX_BYTES); left > 0; left--) {
            Route route = new Route(
                    Limits.inRange(
                            "the dominator count", in.getInt(), 0, graph.edges().dominatorSlots()),
                    Limits.inRange(
                            "the Euclidean count", in.getInt(), 0, graph.edges().euclideanSlots()),
                    Limits.inRange("the step count", in.getInt(), 0, Integer.MAX_VALUE),
                    Limits.inRange(
                            "the entry count", in.getInt(), 1, graph.entries().size()));
            curves.add(new Curve(route, decodeRungs(in)));
        }
        return new Calibration(fromSample, queries, weakestBest, List.copyOf(curves));
    }

    private static List<Curve.Rung> decodeRungs(ByteBuffer in) {
        List<Curve.Rung> rungs = new ArrayList<>();
        int ef = 0;
        for (int left = Limits.inRange("the rung count", in.getInt(), 1, MAX_BYTES); left > 0; left--) {
            ef = Limits.inRange("a pool size", in.getInt(), ef + 1, Limits.MAX_RESULTS);
            rungs.add(new Curve.Rung(
                    ef,
                    in.getFloat(),
                    Curve.DEPTHS.stream().map(_ -> in.getFloat()).toList()));
        }
        return List.copyOf(rungs);
    }
}
