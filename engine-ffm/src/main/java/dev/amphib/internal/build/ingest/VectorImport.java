package dev.amphib.internal.build.ingest;

import dev.amphib.Metric;
import dev.amphib.Storage;
import dev.amphib.Vectors;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Half;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Copies the user's vectors into the file, in the storage that was asked for or else the smallest that loses nothing. */
public final class VectorImport {
    private static final int CHUNK = 1024;
    private static final float SMALLEST_FLOAT16 = 0x1p-14f;

    private final Vectors source;
    private final Metric metric;
    private final Workers workers;

    public VectorImport(Vectors source, Metric metric, Workers workers) {
        this.source = source;
        this.metric = metric;
        this.workers = workers;
    }

    /** The kind of 16-bit float to keep the vectors in, or null for float32. */
    @Nullable
    public Half choose(@Nullable Storage asked) {
        if (asked != null) {
            return halfOf(asked);
        }
        workers.stage("choosing storage", source.size());
        return Stream.of(Half.values()).filter(this::losesNothing).findFirst().orElse(null);
    }

    public static @Nullable Half halfOf(@Nullable Storage storage) {
        return storage == Storage.FLOAT16 ? Half.FLOAT16 : storage == Storage.BFLOAT16 ? Half.BFLOAT16 : null;
    }

    private boolean losesNothing(Half half) {
        AtomicBoolean lost = new AtomicBoolean();
        workers.forEachCounted(source.size(), CHUNK, (_, from, to) -> {
            float[] vector = new float[source.dimension()];
            for (int row = from; row < to && !lost.get(); row++) {
                Limits.readFinite(source, row, vector);
                for (float value : vector) {
                    if (half.round(value) != value) {
                        lost.set(true);
                    }
                }
            }
        });
        return !lost.get();
    }

    public VectorTable write(@Nullable Half half, IndexWriter writer) {
        int rows = source.size();
        int dimension = source.dimension();
        workers.stage("reading", rows);
        VectorTable vectors = new VectorTable(
                writer.add(Section.VECTORS, VectorTable.bytes(rows, dimension, half)),
                metric == Metric.COSINE ? writer.add(Section.INVERSE_NORMS, VectorTable.inverseNormBytes(rows)) : null,
                dimension,
                half);
        AtomicInteger faint = new AtomicInteger();
        AtomicInteger firstFaint = new AtomicInteger(rows);
        workers.forEachCounted(rows, CHUNK, (_, from, to) -> {
            float[] vector = new float[dimension];
            for (int row = from; row < to; row++) {
                Limits.readFinite(source, row, vector);
                int place = row;
                if (half != null && roundFaintly(half, vector, () -> source.name() + ": row " + place)) {
                    faint.incrementAndGet();
                    firstFaint.accumulateAndGet(row, Math::min);
                }
                vectors.write(row, vector);
            }
        });
        // A few vectors near zero score next to nothing either way, unless only their direction counts.
        if (half != null && faint.get() > (metric == Metric.COSINE ? 0 : rows / 2)) {
            throw Faults.badInput(source.name() + ": " + faint + " of " + rows + " rows, the first being row "
                    + firstFaint + ", hold only values too small for " + nameOf(half) + " to keep" + advice(half));
        }
        return vectors;
    }

    /** Rounds a vector, and returns whether even its largest value lost digits for being small. */
    public static boolean roundFaintly(Half half, float[] vector, Supplier<String> place) {
        float smallest = half == Half.FLOAT16 ? SMALLEST_FLOAT16 : Float.MIN_NORMAL;
        boolean changed = false;
        boolean allSmall = true;
        for (int column = 0; column < vector.length; column++) {
            float rounded = half.round(vector[column]);
            if (Float.isInfinite(rounded)) {
                throw Faults.badInput(place.get() + ", column " + column + " is " + vector[column]
                        + ", which is too large for " + nameOf(half) + advice(half));
            }
            changed |= rounded != vector[column];
            allSmall &= Math.abs(rounded) < smallest;
            vector[column] = rounded;
        }
        return changed && allSmall;
    }

    private static String nameOf(Half half) {
        return half.name().toLowerCase(Locale.ROOT);
    }

    private static String advice(Half half) {
        return half == Half.FLOAT16 ? ". Store as bfloat16 or float32" : ". Store as float32";
    }
}
