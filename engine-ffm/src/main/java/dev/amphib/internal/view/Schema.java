package dev.amphib.internal.view;

import dev.amphib.AttributeType;
import dev.amphib.Metric;
import dev.amphib.internal.ingest.Settings;
import dev.amphib.internal.ingest.VectorImport;
import dev.amphib.internal.math.Half;
import dev.amphib.internal.runtime.Faults;
import java.util.Collections;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What every item of a catalogue has in common.
 *
 * @param identity tells this catalogue from another, and from a later one at the same path
 * @param dimension 0 until the first vector
 * @param types every attribute that has ever had a value
 * @param bufferRows the most puts that one log holds
 */
public record Schema(
        long identity, Settings settings, int dimension, Map<String, AttributeType> types, int bufferRows) {
    Schema with(int dimension, Map<String, AttributeType> types) {
        return dimension == this.dimension && types.equals(this.types)
                ? this
                : new Schema(identity, settings, dimension, Collections.unmodifiableMap(types), bufferRows);
    }

    Schema with(Settings settings) {
        return new Schema(identity, settings, dimension, types, bufferRows);
    }

    public void checkDimension(int given, Supplier<String> place) {
        if (dimension != 0 && given != dimension) {
            throw Faults.badInput(place.get() + " has dimension " + given + ", but the catalogue has " + dimension);
        }
    }

    /** Rounds a vector in place to the storage, or refuses it as a build would. */
    void round(float[] vector, Supplier<String> place) {
        Half half = VectorImport.halfOf(settings.storage());
        if (half != null && VectorImport.roundFaintly(half, vector, place) && settings.metric() == Metric.COSINE) {
            throw Faults.badInput(
                    place.get() + " holds only values too small for the catalogue's 16-bit storage to keep");
        }
    }
}
