package dev.amphib.internal.catalogue;

import dev.amphib.internal.format.IndexFile;
import dev.amphib.internal.graph.Invariants;
import dev.amphib.internal.graph.Settings;
import java.util.function.UnaryOperator;

/** Takes a finished index in as a segment. An empty catalogue takes its metric, unless the user's choices name one. */
record Adoption(IndexFile index, UnaryOperator<Settings> choices) {
    /** Refuses an index before it is copied. */
    void check(Schema schema) {
        Imports.checkAdoptable(index, settingsFor(schema).metric());
        schema.checkDimension(index.header().shape().dimension(), () -> index.path() + ":");
        Invariants.verify(index);
    }

    /** Checks the metric again, as another write may have fixed it since. */
    void enter(Draft draft, Segment copy) {
        draft.setSettings(settingsFor(draft.schema()));
        Imports.checkAdoptable(index, draft.schema().settings().metric());
        draft.addReplacing(copy, index.path().toString());
    }

    private Settings settingsFor(Schema schema) {
        return schema.dimension() > 0
                ? schema.settings()
                : choices.apply(schema.settings().with(index.header().shape().metric()));
    }
}
