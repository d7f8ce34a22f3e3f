package dev.amphib.io.internal.parquet;

import dev.amphib.io.internal.json.JsonTree;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sorts a folder's files into the sets that must not be read as one: a data set's splits, a model's users and items, or separate tables. */
final class TableSets {
    private static final Pattern PARTITION = Pattern.compile("(?i)(?<![^/\\\\])(?!split=)[^/\\\\=]*+=[^/\\\\]*+");
    private static final Pattern SET_NAME = Pattern.compile(
            "(?i)(?<![a-z\\d])(train|test|validation|valid|val|dev|quer(?:y|ies)|corpus|neighbors|(?:user|item|product)(?:s|_?factors)?)(?![a-z]|_?id)");

    private static final String SPLITS = "dataset_dict.json";

    private TableSets() {}

    static Map<String, List<Path>> of(Path folder, List<Path> files) throws IOException {
        Map<String, List<Path>> sets = new TreeMap<>();
        for (Path file : files) {
            Path table = enclosing(folder, file, TableSets::isTable);
            Path split = enclosing(folder, file, step -> Files.isRegularFile(step.resolveSibling(SPLITS)));
            // An earlier save may have left other splits behind.
            if (split == null
                    || JsonTree.list(JsonTree.parse(Files.readString(split.resolveSibling(SPLITS)))
                                    .get("splits"))
                            .contains(String.valueOf(split.getFileName()))) {
                Path own = split != null ? split : table;
                String name = own != null
                        ? folder.relativize(own).toString().replace(File.separatorChar, '-')
                        : nameIn(folder.relativize(file));
                sets.computeIfAbsent(name, _ -> new ArrayList<>()).add(file);
            }
        }
        return sets;
    }

    private static String nameIn(Path file) {
        return SET_NAME.matcher(PARTITION.matcher(file.toString()).replaceAll(""))
                .results()
                .map(MatchResult::group)
                .distinct()
                .reduce((outer, inner) -> outer + "-" + inner)
                .orElse("other");
    }

    /** The nearest folder above a file, and below another, that passes a test. */
    static @Nullable Path enclosing(Path top, Path file, Predicate<Path> test) {
        return Stream.iterate(file.getParent(), step -> step != null && !step.equals(top), Path::getParent)
                .filter(test)
                .findFirst()
                .orElse(null);
    }

    /** Whether a folder has a log that says which of its files count. */
    static boolean isTable(Path folder) {
        return Files.isDirectory(folder.resolve(DeltaLog.LOG))
                || Files.isDirectory(folder.resolve(".hoodie"))
                || isIceberg(folder);
    }

    static boolean isIceberg(Path folder) {
        String[] names = folder.resolve("metadata").toFile().list();
        return names != null && Arrays.stream(names).anyMatch(name -> name.contains(".metadata.json"));
    }
}
