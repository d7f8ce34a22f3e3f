package dev.amphib.internal.search;

import dev.amphib.AttributeType;
import dev.amphib.internal.filter.Expression;
import dev.amphib.internal.filter.TypeCheck;
import dev.amphib.internal.format.RowIds;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that a search's options say.
 *
 * @param shown the attributes to return, or null for all
 */
public record Criteria(
        Request request,
        @Nullable IdSelection allowed,
        @Nullable IdSelection excluded,
        List<RowTest> tests,
        @Nullable Expression condition,
        @Nullable List<String> shown,
        boolean showsVectors) {
    /** A user's predicate, in terms of rows. */
    public interface RowTest {
        boolean holds(RowIds ids, int row);
    }

    /** A test of the row's number itself. */
    public interface NumberTest extends RowTest {}

    public static Criteria of(Request request) {
        return new Criteria(request, null, null, List.of(), null, List.of(), false);
    }

    /** Checks the names and types against an index's attributes. Only the result may be searched with. */
    public Criteria check(Map<String, AttributeType> types) {
        for (int i = 0; shown != null && i < shown.size(); i++) {
            TypeCheck.requireKnown(shown.get(i), types);
        }
        return condition == null
                ? this
                : new Criteria(
                        request, allowed, excluded, tests, TypeCheck.resolve(condition, types), shown, showsVectors);
    }

    public boolean showsAny() {
        return shown == null || !shown.isEmpty();
    }
}
