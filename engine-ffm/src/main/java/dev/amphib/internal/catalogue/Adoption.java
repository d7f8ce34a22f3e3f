package dev.amphib.internal.catalogue;

import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Metric;
import dev.amphib.internal.build.graph.Invariants;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.build.ingest.VectorImport;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.StoredVectors;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.math.Half;
import java.util.function.UnaryOperator;

/** Takes a finished index in as a segment. An empty catalogue takes its metric, unless the user's choices name one. */
record Adoption(IndexFile index, UnaryOperator<Settings> choices) {
    /** Refuses an index before it is copied. */
    void check(Schema schema) {
        checkAdoptable(index, settingsFor(schema).metric());
        schema.checkDimension(index.header().shape().dimension(), () -> index.path() + ":");
        Invariants.verify(index);
    }

    /** Copies the file or, if the catalogue keeps its vectors in 16 bits of another kind, rounds them as it would a put's. */
    NewFiles.Making making(View view, SegmentMaker maker) {
        Settings settings = settingsFor(view.schema());
        Half half = VectorImport.halfOf(settings.storage());
        int rows = index.header().shape().rows();
        return half == null || half == index.header().shape().half()
                ? target -> maker.journal().folder.copy(index, target)
                : maker.writing(
                        view,
                        settings,
                        new StoredVectors(index),
                        Ids.of(rows, index::id),
                        Attributes.of(rows, index.attributeTypes(), row -> index.attributesOf(row, null)));
    }

    /** Checks the metric again, as another write may have fixed it since. */
    void enter(ViewEdit edit, Segment copy) {
        edit.setSettings(settingsFor(edit.schema()));
        checkAdoptable(index, edit.schema().settings().metric());
        edit.addReplacing(copy, index.path().toString());
    }

    static void checkAdoptable(IndexFile index, Metric metric) {
        if (index.ids() == null) {
            throw Faults.badInput(index.path() + ": has no ids, which a catalogue needs. Build it with ids");
        }
        if (index.header().shape().metric() != metric) {
            throw Faults.badInput(index.path() + ": has the metric "
                    + index.header().shape().metric() + ", but the catalogue has " + metric);
        }
    }

    private Settings settingsFor(Schema schema) {
        return schema.dimension() > 0
                ? schema.settings()
                : choices.apply(schema.settings().with(index.header().shape().metric()));
    }
}
