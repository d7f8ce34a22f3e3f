package dev.amphib.io.internal.source;

import dev.amphib.AttributeType;
import dev.amphib.io.Format;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
    /** Those of the kept columns that the user did not ask for, as the catalogue or the export names them. */
    public Set<String> impliedColumns = Set.of();

    public boolean isExport;
    public Map<String, AttributeType> types = Map.of();
    public boolean keepsRowNumbers;

    /** The attributes of the catalogue that the file is for. */
    public Map<String, AttributeType> known = Map.of();

    /** Whether that catalogue has ids such as 20.1, so that 20.0 is no spelling of 20. */
    public BooleanSupplier hasDecimalIds = () -> false;

    public @Nullable Boolean dayFirst;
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

    /** Keeps some more columns, where the file has them. */
    public void imply(Collection<String> names) {
        impliedColumns = names.stream()
                .filter(name -> !keptColumns.contains(name))
                .collect(Collectors.toCollection(LinkedHashSet::new));
        keptColumns =
                Stream.concat(keptColumns.stream(), impliedColumns.stream()).toList();
    }

    public boolean asksToKeep(String column) {
        return keptColumns.stream().anyMatch(kept -> !impliedColumns.contains(kept) && covers(kept, column));
    }

    public boolean keeps(String column) {
        return keptColumns.stream().anyMatch(kept -> covers(kept, column));
    }

    /** The type that the user has chosen for a column, or that it has in the catalogue. A file of whole numbers must not stop a later one from bringing fractions. */
    public @Nullable AttributeType typeOf(String column) {
        AttributeType chosen = types.get(spelledIn(types, column));
        AttributeType type = chosen != null ? chosen : known.get(knownName(column));
        return type == AttributeType.UNKNOWN
                        || (chosen == null && (type == AttributeType.INTEGER || type == AttributeType.FLOAT))
                ? null
                : type;
    }

    private static String spelledIn(Map<String, AttributeType> names, String column) {
        return names.containsKey(column)
                ? column
                : names.keySet().stream()
                        .filter(column::equalsIgnoreCase)
                        .findFirst()
                        .orElse(column);
    }

    /** A column's name, in the letter case that the catalogue has for it. */
    public String knownName(String column) {
        return spelledIn(known, column);
    }

    /** Whether a kept column may be absent, as its name is known from elsewhere. */
    public boolean mayLack(String kept) {
        return Stream.concat(types.keySet().stream(), known.keySet().stream()).anyMatch(name -> covers(kept, name));
    }

    public Choices copy() {
        try {
            return (Choices) clone();
        } catch (CloneNotSupportedException impossible) {
            throw new AssertionError(impossible);
        }
    }
}
