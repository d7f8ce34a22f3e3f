package dev.amphib.io.internal.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * The files that make up one table.
 *
 * @param column the vectors' column, if the user has named it
 */
record Parts(List<Path> files, @Nullable String column) {
    private static final Pattern DIGITS = Pattern.compile("\\d{1,20}");
    private static final Pattern NAMED_AS_PART = Pattern.compile("(?i).*\\.(parquet|parq|pq)|part-[^.]*");

    /** Hive and Trino give their parts no extension, or only that of the compression. */
    private static final Pattern MAY_BE_PART =
            Pattern.compile("(?i).*\\.parquet\\.(gzip|snappy|zstd?)|[^.]*(\\.(snappy|gz|zstd?|c\\d+))?");

    private static final Pattern SHARD = Pattern.compile("(.*?)(\\d{1,9})[-_]of[-_](\\d{1,9})(?!\\d).*");
    private static final Pattern PARTITION = Pattern.compile("(?i)(?<![^/\\\\])(?!split=)[^/\\\\=]*+=[^/\\\\]*+");
    private static final Pattern SET_NAME = Pattern.compile(
            "(?i)(?<![a-z\\d])(train|test|validation|valid|val|dev|quer(?:y|ies)|corpus|neighbors|(?:user|item|product)(?:s|_?factors)?)(?![a-z]|_?id)");

    static Parts of(Source source) throws IOException {
        Path path = source.seekable();
        if (!Files.isDirectory(path)) {
            return new Parts(List.of(path), source.choices().matrix);
        }
        refuseOtherTables(source, path);
        List<Path> live = DeltaLog.liveFiles(source, path);
        List<Path> files = (live == null ? listed(path) : live)
                .stream()
                        .sorted(Comparator.comparing(file -> DIGITS.matcher(file.toString())
                                .replaceAll(
                                        number -> "0".repeat(20 - number.group().length()) + number.group())))
                        .toList();
        if (files.isEmpty()) {
            throw source.fault("is a folder with no Parquet files in it");
        }
        Parts parts = live == null ? chooseSet(source, path, files) : new Parts(files, source.choices().matrix);
        checkShards(source, parts.files());
        source.note(parts.files().size() + " part files");
        return parts;
    }

    /** Their folders keep files that are no longer in the table. */
    private static void refuseOtherTables(Source source, Path folder) throws IOException {
        boolean isIceberg = false;
        if (Files.isDirectory(folder.resolve("metadata"))) {
            try (DirectoryStream<Path> versions =
                    Files.newDirectoryStream(folder.resolve("metadata"), "*.metadata.json*")) {
                isIceberg = versions.iterator().hasNext();
            }
        }
        if (isIceberg || Files.isDirectory(folder.resolve(".hoodie"))) {
            throw source.fault("is " + (isIceberg ? "an Iceberg" : "a Hudi") + " table, which is not supported. "
                    + DeltaLog.EXPORT);
        }
    }

    /** Names that start with _ or . are markers, checksums and unfinished work. */
    private static List<Path> listed(Path folder) throws IOException {
        List<Path> parts = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                String name = String.valueOf(file.getFileName());
                if (StreamSupport.stream(folder.relativize(file).spliterator(), false)
                                .noneMatch(step -> step.toString().matches("(?s)[_.].*"))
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
    private static Parts chooseSet(Source source, Path folder, List<Path> files) {
        Map<String, List<Path>> sets = files.stream()
                .collect(Collectors.groupingBy(
                        file -> SET_NAME.matcher(PARTITION
                                        .matcher(folder.relativize(file).toString())
                                        .replaceAll(""))
                                .results()
                                .map(MatchResult::group)
                                .distinct()
                                .reduce((outer, inner) -> outer + "-" + inner)
                                .orElse("other"),
                        LinkedHashMap::new,
                        Collectors.toList()));
        String wanted = source.choices().matrix;
        if (sets.size() == 1) {
            return new Parts(files, wanted);
        }
        List<String> names = List.copyOf(sets.keySet());
        List<String> steps = wanted == null ? List.of() : List.of(wanted.split("/", 2));
        boolean namesSet = !steps.isEmpty() && (steps.size() > 1 || Names.find(names, steps.getFirst()) >= 0);
        String name = names.get(Names.chooseMatrix(source, names, namesSet ? steps.getFirst() : null));
        source.note("only " + Names.quote(name) + " of " + Names.list(names));
        return new Parts(
                Objects.requireNonNull(sets.get(name)),
                namesSet && steps.size() == 1 ? null : steps.isEmpty() ? null : steps.getLast());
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
