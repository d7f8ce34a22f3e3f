package dev.amphib.internal.catalogue.view;

import dev.amphib.AttributeType;
import dev.amphib.Metric;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.build.ingest.VectorImport;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.math.Half;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * What every item of a catalogue has in common.
 *
 * @param identity tells this catalogue from another, and from a later one at the same path
 * @param dimension 0 until the first vector
 * @param bufferRows the most puts that one log holds
 * @param isStrict whether attributes that are not among the types are refused
 * @param model changes when all the vectors are replaced. A backup keeps it
 * @param revision rises when all the vectors are replaced or stored attributes altered, which spoils any merge under way. It is not stored
 */
public record Schema(
        long identity,
        Settings settings,
        int dimension,
        Map<String, AttributeType> types,
        int bufferRows,
        boolean isStrict,
        Map<String, String> labels,
        long model,
        int revision) {
    private static final int MOST_LABELS = 100;

    /** With no labels, and not strict. */
    public Schema(long identity, Settings settings, int dimension, Map<String, AttributeType> types, int bufferRows) {
        this(identity, settings, dimension, types, bufferRows, false, Map.of(), identity, 0);
    }

    Schema with(int dimension, Map<String, AttributeType> types) {
        return dimension == this.dimension && types.equals(this.types)
                ? this
                : new Schema(
                        identity,
                        settings,
                        dimension,
                        Collections.unmodifiableMap(types),
                        bufferRows,
                        isStrict,
                        labels,
                        model,
                        revision);
    }

    Schema with(Settings settings, int bufferRows) {
        return new Schema(identity, settings, dimension, types, bufferRows, isStrict, labels, model, revision);
    }

    Schema with(Change.Label label) {
        Map<String, String> next = new TreeMap<>(labels);
        next.compute(label.name(), (_, _) -> label.value());
        if (next.size() > MOST_LABELS) {
            throw Faults.badInput(label.place() + " is past the limit of " + MOST_LABELS + " labels");
        }
        return new Schema(
                identity,
                settings,
                dimension,
                types,
                bufferRows,
                isStrict,
                Collections.unmodifiableMap(next),
                model,
                revision);
    }

    /** That of a copy, such as a backup. */
    public Schema withIdentity(long other) {
        return new Schema(other, settings, dimension, types, bufferRows, isStrict, labels, model, revision);
    }

    public Schema withModel(long other, int otherDimension) {
        return new Schema(identity, settings, otherDimension, types, bufferRows, isStrict, labels, other, revision + 1);
    }

    public Schema altered(Map<String, AttributeType> others, boolean strict, boolean changesColumns) {
        return new Schema(
                identity,
                settings,
                dimension,
                Collections.unmodifiableMap(others),
                bufferRows,
                strict,
                labels,
                model,
                changesColumns ? revision + 1 : revision);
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
