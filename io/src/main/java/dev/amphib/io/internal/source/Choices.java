package dev.amphib.io.internal.source;

import dev.amphib.AttributeType;
import dev.amphib.io.Format;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values behind {@code ReadOptions}, which changes only fresh copies. Null leaves a question to the content. */
public final class Choices implements Cloneable {
    public static final String NO_COLUMN = "";

    public final Role role;
    public final int dimension;
    public @Nullable Format format;
    public @Nullable String matrix;
    public @Nullable String idColumn;
    public List<String> skippedColumns = List.of();
    public List<String> includedColumns = List.of();
    public List<String> keptColumns = List.of();
    public Map<String, AttributeType> types = Map.of();
    public boolean keepsRowNumbers;
    public @Nullable Boolean header;
    public @Nullable Boolean decimalComma;
    public @Nullable Charset encoding;
    public Path scratchFolder = Path.of(System.getProperty("java.io.tmpdir"));

    public Choices(Role role, int dimension) {
        this.role = role;
        this.dimension = dimension;
    }

    public boolean namesIdColumn() {
        return idColumn != null && !idColumn.isEmpty();
    }

    public boolean wantsIds() {
        return role == Role.VECTORS && !NO_COLUMN.equals(idColumn);
    }

    /** Whether a name is that of a column, or of the struct that holds it. */
    public static boolean covers(String name, String column) {
        return name.equalsIgnoreCase(column) || column.regionMatches(true, 0, name + ".", 0, name.length() + 1);
    }

    public boolean keeps(String column) {
        return keptColumns.stream().anyMatch(kept -> covers(kept, column));
    }

    /** The type that the user has chosen for a column, if any. */
    public @Nullable AttributeType typeOf(String column) {
        List<String> named = List.copyOf(types.keySet());
        int found = Names.find(named, column);
        return found < 0 ? null : types.get(named.get(found));
    }

    public Choices copy() {
        try {
            return (Choices) clone();
        } catch (CloneNotSupportedException impossible) {
            throw new AssertionError(impossible);
        }
    }
}
