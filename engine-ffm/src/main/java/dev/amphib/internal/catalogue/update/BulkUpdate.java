package dev.amphib.internal.catalogue.update;

import dev.amphib.AttributeType;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.ViewEdit;
import dev.amphib.internal.util.Bitmap;
import java.util.Collection;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A change to the attributes of any number of items, worked out from one view. It takes effect on a later view that has the same
 * segments, and so is asked again about the items that have changed between the two.
 */
public interface BulkUpdate {
    /** What error messages call it. */
    String name();

    /** The attributes that it may set, and the types of their values. */
    Map<String, AttributeType> types();

    /** The live rows that it changes in one of the first view's segments. */
    Bitmap rowsIn(int segment);

    /** The columns of a segment that are to be written anew, given how many of its rows change. The others are patched. */
    Collection<String> rewritten(int segment, int changed);

    /**
     * An item's new values, in which a null clears one, or null if it is passed over.
     *
     * @param row its row in the first view, or -1
     * @param values its present ones
     */
    @Nullable
    Map<String, @Nullable Object> changeOf(int row, Function<String, @Nullable Object> values);

    /** Starts to take effect. It gives the edit its schema, and returns how the items of the buffer change. */
    default Function<Change.Put, @Nullable Map<String, @Nullable Object>> begin(ViewEdit edit) {
        edit.setSchema(edit.schemaCheck().of(edit.schema().dimension(), types(), name()));
        return item -> changeOf(-1, item.attributes()::get);
    }
}
