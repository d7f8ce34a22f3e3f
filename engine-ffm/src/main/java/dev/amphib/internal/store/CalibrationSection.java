package dev.amphib.internal.store;

import static dev.amphib.internal.util.math.LittleEndian.BYTE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.calibration.StopRule;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/**
 * The fitted stop rules.
 *
 * <pre>
 * start:      int32 1 if from the user's queries | int32 query count
 * each rule:  float32 values, as {@link StopRule} lists them
 * </pre>
 */
final class CalibrationSection {
    static final int MAX_BYTES = 1 << 16;

    private CalibrationSection() {}

    static byte[] encode(Calibration calibration) {
        ByteBuffer out = ByteBuffer.allocate((2 + calibration.rules().length) * Float.BYTES)
                .order(LITTLE_ENDIAN);
        out.putInt(calibration.fromSample() ? 1 : 0)
                .putInt(calibration.queries())
                .asFloatBuffer()
                .put(calibration.rules());
        return out.array();
    }

    /** Throws a runtime exception if the section is malformed. */
    static Calibration decode(MemorySegment section) {
        ByteBuffer in = ByteBuffer.wrap(section.toArray(BYTE)).order(LITTLE_ENDIAN);
        boolean fromSample = in.getInt() != 0;
        int queries = in.getInt();
        float[] rules = new float[in.hasRemaining() ? Calibration.LENGTH : 0];
        in.asFloatBuffer().get(rules);
        return new Calibration(fromSample, queries, rules);
    }
}
