package dev.amphib.io.internal.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.attributes.Cell;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * The files that make up one table.
 *
 * @param column the vectors' column, if the user has named it
 */
record Parts(List<Part> files, @Nullable String column) {
    private static final Pattern DIGITS = Pattern.compile("\\d{1,20}");
    private static final Pattern NAMED_AS_PART = Pattern.compile("(?i).*\\.(parquet|parq|pq|arrow|feather)|part-[^.]*");

    /** Hive and Trino give their parts no extension, or only that of the compression. */
    private static final Pattern MAY_BE_PART =
            Pattern.compile("(?i).*\\.parquet\\.(gzip|snappy|zstd?)|[^.]*(\\.(snappy|gz|zstd?|c\\d+))?");

    private static final Pattern SHARD = Pattern.compile("(.*?)(\\d{1,9})[-_]of[-_](\\d{1,9})(?!\\d).*");

    static Parts of(Source source) throws IOException {
        Path path = source.seekable();
        if (!Files.isDirectory(path)) {
            return new Parts(List.of(new Part(path, Map.of(), null)), source.choices().matrix);
        }
        refuseOtherTables(source, path);
        List<Part> live = DeltaLog.liveParts(source, path);
        Parts chosen = live != null ? new Parts(live, source.choices().matrix) : chooseSet(source, path);
        Parts parts = new Parts(
                chosen.files().stream()
                        .sorted(Comparator.comparing(part -> DIGITS.matcher(
                                        part.file().toString())
                                .replaceAll(
                                        number -> "0".repeat(20 - number.group().length()) + number.group())))
                        .toList(),
                chosen.column());
        if (parts.files().isEmpty()) {
            throw source.fault("is a folder with no Parquet files in it, nor any of Arrow");
        }
        checkShards(source, parts.files().stream().map(Part::file).toList());
        source.note(parts.files().size() + " part files");
        return parts;
    }

    /** Their folders keep files that are no longer in the table. */
    private static void refuseOtherTables(Source source, Path folder) {
        boolean isIceberg = TableSets.isIceberg(folder);
        if (isIceberg || Files.isDirectory(folder.resolve(".hoodie"))) {
            throw source.fault("is " + (isIceberg ? "an Iceberg" : "a Hudi") + " table, which is not supported. "
                    + DeltaLog.EXPORT);
        }
    }

    /** Spark and Hive keep a column in the folders' names, as in country=DE. */
    private static Map<String, Cell> partitionOf(Path folder, Path file) {
        Map<String, Cell> cells = new LinkedHashMap<>();
        for (Path step : folder.relativize(file.resolveSibling(""))) {
            String[] sides = step.toString().split("=", 2);
            if (sides.length == 2) {
                cells.put(
                        unescaped(sides[0]),
                        sides[1].equals("__HIVE_DEFAULT_PARTITION__")
                                ? Cell.NULL
                                : Cell.of(Cell.Kind.UNTYPED, unescaped(sides[1])));
            }
        }
        return cells;
    }

    private static String unescaped(String step) {
        return URLDecoder.decode(step.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
    }

    /** A saved data set lists its files, and keeps the caches of its later changes beside them. */
    private static boolean isLeftOutByState(Path file) throws IOException {
        Path state = file.resolveSibling("state.json");
        return file.toString().endsWith(".arrow")
                && Files.isRegularFile(state)
                && !Files.readString(state).contains("\"" + file.getFileName() + "\"");
    }

    /** Names that start with . or _ are markers, checksums and unfinished work, but for partitions such as _day=1. */
    private static List<Path> listed(Path folder) throws IOException {
        List<Path> parts = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                String name = String.valueOf(file.getFileName());
                if (StreamSupport.stream(folder.relativize(file).spliterator(), false)
                                .noneMatch(step -> step.toString().matches("(?s)\\..*|_[^=]*"))
                        && !isLeftOutByState(file)
                        && (NAMED_AS_PART.matcher(name).matches()
                                || (MAY_BE_PART.matcher(name).matches() && startsAsParquet(file)))) {
                    parts.add(file);
                }
            }
        }
        return parts;
    }

    private static boolean startsAsParquet(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(4), ISO_8859_1).equals("PAR1");
        }
    }

    /** A data set's splits, or a model's users and items, share a folder but not an index. */
    private static Parts chooseSet(Source source, Path folder) throws IOException {
        Map<String, List<Path>> sets = TableSets.of(folder, listed(folder));
        String wanted = source.choices().matrix;
        if (sets.size() < 2) {
            String only = sets.keySet().stream().findFirst().orElse("");
            String column = wanted == null || wanted.equalsIgnoreCase(only)
                    ? null
                    : wanted.replaceFirst("(?i)^" + Pattern.quote(only + "/"), "");
            return new Parts(partsOf(source, folder, sets.getOrDefault(only, List.of())), column);
        }
        List<String> names = List.copyOf(sets.keySet());
        List<String> steps = wanted == null ? List.of() : List.of(wanted.split("/", 2));
        boolean namesSet = !steps.isEmpty() && (steps.size() > 1 || Names.find(names, steps.getFirst()) >= 0);
        String name = names.get(Names.chooseMatrix(source, names, namesSet ? steps.getFirst() : null));
        source.note("only " + Names.quote(name) + " of " + Names.list(names));
        return new Parts(
                partsOf(source, folder, Objects.requireNonNull(sets.get(name))),
                namesSet && steps.size() == 1 ? null : steps.isEmpty() ? null : steps.getLast());
    }

    /** A table that lies within the folder gives the files that its log leaves live. */
    private static List<Part> partsOf(Source source, Path folder, List<Path> files) throws IOException {
        List<Part> parts = new ArrayList<>();
        Set<Path> tables = new LinkedHashSet<>();
        for (Path file : files) {
            Path table = TableSets.enclosing(folder, file, TableSets::isTable);
            if (table == null) {
                parts.add(new Part(file, partitionOf(folder, file), null));
            } else {
                tables.add(table);
            }
        }
        for (Path table : tables) {
            refuseOtherTables(source, table);
            parts.addAll(Objects.requireNonNullElse(DeltaLog.liveParts(source, table), List.of()));
        }
        return parts;
    }

    private static void checkShards(Source source, List<Path> files) {
        record Series(Path folder, String prefix, int total) {}
        Map<Series, Set<Integer>> present = new LinkedHashMap<>();
        for (Path file : files) {
            Matcher shard = SHARD.matcher(String.valueOf(file.getFileName()));
            if (shard.matches()) {
                present.computeIfAbsent(
                                new Series(file.resolveSibling(""), shard.group(1), Integer.parseInt(shard.group(3))),
                                _ -> new HashSet<>())
                        .add(Integer.parseInt(shard.group(2)));
            }
        }
        present.forEach((series, numbers) -> {
            if (numbers.size() < series.total()) {
                int missing = IntStream.iterate(numbers.contains(series.total()) ? 1 : 0, number -> number + 1)
                        .filter(number -> !numbers.contains(number))
                        .findFirst()
                        .orElseThrow();
                throw source.fault("has " + numbers.size() + " of the " + series.total() + " shards named "
                        + Names.quote(series.prefix()) + "; shard " + missing
                        + " is missing. Fetch it or, to read only these, take the count out of their names");
            }
        });
    }
}
