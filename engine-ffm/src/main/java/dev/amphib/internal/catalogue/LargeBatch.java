package dev.amphib.internal.catalogue;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.Vectors;
import dev.amphib.internal.catalogue.update.UpdateById;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.Schema;
import dev.amphib.internal.catalogue.view.Segment;
import dev.amphib.internal.catalogue.view.View;
import dev.amphib.internal.catalogue.view.ViewEdit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A batch that is too large for the log. Its puts become a segment and its updates a bulk update, while other writes go on. */
record LargeBatch(Journal journal, SegmentMaker maker, BatchOutcomes outcomes) {
    private static final String NAME = "the batch";

    /** Returns the ids that its updates and deletes did not find. */
    List<String> write() {
        List<Change.Put> puts = outcomes.only(Change.Put.class);
        List<Change.Update> updates = outcomes.only(Change.Update.class);
        Ids updated = Ids.of(updates.size(), position -> updates.get(position).id());
        Attributes values = new Attributes() {
            @Override
            public int size() {
                return updates.size();
            }

            @Override
            public Map<String, AttributeType> types() {
                return Map.of();
            }

            @Override
            public Map<String, ?> get(int row) {
                return updates.get(row).values();
            }

            @Override
            public String name() {
                return NAME;
            }

            @Override
            public String placeOf(int row) {
                return updates.get(row).place();
            }
        };
        try (NewFiles files = new NewFiles(journal, maker.cancelled())) {
            Segment segment = puts.isEmpty() ? null : build(puts, files);
            return new BulkUpdater(journal, maker.cancelled())
                    .run(
                            files,
                            (view, schemaCheck, scratch) -> new UpdateById(view, schemaCheck, updated, values, scratch),
                            (_, edit) -> {
                                if (segment != null) {
                                    edit.addReplacing(segment, NAME);
                                }
                                edit.apply(outcomes.removes(edit::base));
                                edit.apply(outcomes.others(edit.schema()));
                            },
                            (_, last, _) -> outcomes.unknown(id -> last.rowOf(id) >= 0));
        }
    }

    private Segment build(List<Change.Put> puts, NewFiles files) {
        try (View view = journal.current.hold()) {
            Schema schema = new ViewEdit(view)
                    .schemaCheck()
                    .of(List.copyOf(puts), at -> puts.get(at).place());
            Map<String, AttributeType> types = new LinkedHashMap<>(schema.types());
            types.keySet()
                    .retainAll(puts.stream()
                            .flatMap(put -> put.attributes().keySet().stream())
                            .collect(Collectors.toSet()));
            return files.segment(maker.writing(
                    view,
                    schema.settings(),
                    Vectors.of(puts.stream().map(Change.Put::vector).toList()),
                    Ids.of(puts.size(), row -> puts.get(row).id()),
                    Attributes.of(puts.size(), types, row -> puts.get(row).attributes())));
        }
    }
}
