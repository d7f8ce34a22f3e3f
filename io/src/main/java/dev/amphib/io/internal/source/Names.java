package dev.amphib.io.internal.source;

import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Picks, among a file's named parts, the one with the vectors and the one with the ids. */
public final class Names {
    private static final Pattern PLAIN_ID = Pattern.compile("(?i)_?(id|ids|uuid|key)");
    private static final Pattern ID_LIKE = Pattern.compile(
            "(?i:_?(id|ids|uuid|key|word|token|item|sku|name)|.*[_ .-]id|(item|user|product|doc|movie)id)|.*[a-z](Id|ID)");
    private static final int MOST_LISTED = 20;

    private Names() {}

    public static boolean suggestsVectors(String name) {
        return name.matches("(?is).*(emb|vec|feature|factor).*");
    }

    public static boolean suggestsIds(String name) {
        return ID_LIKE.matcher(name).matches();
    }

    public static boolean isPlainId(String name) {
        return PLAIN_ID.matcher(name).matches();
    }

    /** What pandas calls a saved index that has no name. */
    public static boolean isUnnamed(String name) {
        return name.matches("(?i)unnamed: ?\\d+|__index_level_0__");
    }

    /** Whether a column is kept as an attribute, and so is not taken for the ids unasked. */
    public static boolean isOnlyKept(Source source, String name) {
        return source.choices().asksToKeep(name)
                ? !isPlainId(name)
                : source.choices().keeps(name) && !suggestsIds(name);
    }

    /** Whether two names differ only in two letters that stand together. */
    public static boolean areClose(String one, String other) {
        int shorter = Math.min(one.length(), other.length());
        int start = 0;
        while (start < shorter && one.regionMatches(true, start, other, start, 1)) {
            start++;
        }
        int end = 0;
        while (start + end < shorter
                && one.regionMatches(true, one.length() - 1 - end, other, other.length() - 1 - end, 1)) {
            end++;
        }
        return start + end > 1 && start + end + 2 >= Math.max(one.length(), other.length());
    }

    /** The position of a name, exactly or else in any letter case; -1 if it is absent. */
    public static int find(List<String> names, String wanted) {
        int exact = names.indexOf(wanted);
        return exact >= 0
                ? exact
                : IntStream.range(0, names.size())
                        .filter(i -> names.get(i).equalsIgnoreCase(wanted))
                        .findFirst()
                        .orElse(-1);
    }

    /** The matrix that the user named, the only one, or the one with the usual name for its role. */
    public static int chooseMatrix(Source source, List<String> names) {
        return chooseMatrix(source, names, source.choices().matrix);
    }

    public static int chooseMatrix(Source source, List<String> names, @Nullable String wanted) {
        int found = find(names, wanted == null ? source.choices().role.matrixName : wanted);
        if (found >= 0 || (wanted == null && names.size() == 1)) {
            return Math.max(0, found);
        }
        String flag = switch (source.choices().role) {
            case VECTORS -> "--matrix";
            case QUERIES -> "--query-matrix";
            case TRUTH -> "--truth-matrix";
        };
        throw source.fault(
                (wanted == null ? "holds several matrices: " : "has no matrix named \"" + wanted + "\"; it holds ")
                        + list(names) + ". Choose with " + flag + " NAME");
    }

    /**
     * The column that the user named, the one whose name says that it holds ids, or the only one; -1 for none.
     *
     * @param names the columns that could hold ids
     */
    public static int chooseIds(Source source, List<String> names) {
        String wanted = source.choices().idColumn;
        List<String> free =
                names.stream().filter(name -> !isOnlyKept(source, name)).toList();
        if (!source.choices().wantsIds() || (wanted == null && free.isEmpty())) {
            return -1;
        }
        if (wanted != null) {
            if (find(names, wanted) < 0) {
                throw source.fault("has no id column named \"" + wanted + "\""
                        + (names.isEmpty() ? "" : "; it has " + list(names)));
            }
            return find(names, wanted);
        }
        for (Predicate<String> test :
                List.<Predicate<String>>of(PLAIN_ID.asMatchPredicate(), Names::suggestsIds, _ -> true)) {
            List<String> matches = free.stream().filter(test).toList();
            if (matches.size() == 1) {
                return names.indexOf(matches.getFirst());
            }
        }
        throw source.fault("has several columns that could hold ids: " + list(free)
                + ". Choose with --id-column NAME, or --id-column none");
    }

    /** Those named plainly "id", or else those that end so, or else all. */
    public static List<String> likeliestIds(List<String> names) {
        List<String> plain = names.stream().filter(PLAIN_ID.asMatchPredicate()).toList();
        List<String> suffixed =
                names.stream().filter(name -> name.matches("(?is).*id")).toList();
        return !plain.isEmpty() ? plain : !suffixed.isEmpty() ? suffixed : names;
    }

    public static String list(List<String> names) {
        String more = names.size() > MOST_LISTED ? " and " + (names.size() - MOST_LISTED) + " more" : "";
        return names.stream().limit(MOST_LISTED).map(Names::quote).collect(Collectors.joining(", ")) + more;
    }

    /** Quotes the user's text for a message: short, and with no control characters. */
    public static String quote(String text) {
        return "\"" + (text.length() > 60 ? text.substring(0, 60) + "..." : text).replaceAll("\\p{Cntrl}", "?") + "\"";
    }
}
