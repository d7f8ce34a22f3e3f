package dev.amphib.io.internal.parquet;

import static dev.amphib.io.internal.json.JsonTree.list;
import static dev.amphib.io.internal.json.JsonTree.object;
import static dev.amphib.io.internal.json.JsonTree.text;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AmphibException;
import dev.amphib.io.internal.json.JsonTree;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import dev.hardwood.InputFile;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.reader.RowReader;
import dev.hardwood.row.PqList;
import dev.hardwood.row.PqMap;
import dev.hardwood.row.PqStruct;
import dev.hardwood.schema.ColumnProjection;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Replays a Delta table's log from its last checkpoint, as its folder also holds the files that have been removed. */
final class DeltaLog {
    static final String EXPORT = "Export it as plain Parquet, as with df.write.parquet(...)";

    static final String LOG = "_delta_log";
    private static final Pattern ENTRY =
            Pattern.compile("(\\d{20})\\.(?:json|(checkpoint)(?:\\.\\d{10}\\.(\\d{10}))?\\.parquet)");
    private static final int LAST_READER_VERSION = 3;

    /** Deletion vectors and the sidecars of newer checkpoints are refused only where they are met. */
    private static final Set<String> FEATURES = Set.of(
            "columnMapping",
            "deletionVectors",
            "timestampNtz",
            "typeWidening",
            "typeWidening-preview",
            "v2Checkpoint",
            "vacuumProtocolCheck");

    private static final Set<String> ACTIONS = Set.of("add", "metaData", "protocol", "sidecar");

    private final Source source;
    private final Path table;

    /** For each live file, the action that added it. */
    private final Map<Path, Map<String, Object>> live = new HashMap<>();

    private Map<String, Object> metadata = Map.of();
    private Map<String, Object> protocol = Map.of();

    private DeltaLog(Source source, Path table) {
        this.source = source;
        this.table = table;
    }

    /** Returns null unless the folder is a Delta table or one of its partitions. */
    static @Nullable List<Part> liveParts(Source source, Path given) throws IOException {
        Path folder = given.toAbsolutePath().normalize();
        Path table = folder;
        while (!Files.isDirectory(table.resolve(LOG))) {
            if (!String.valueOf(table.getFileName()).contains("=")) {
                return null;
            }
            table = Objects.requireNonNull(table.getParent());
        }
        DeltaLog log = new DeltaLog(source, table);
        log.replay();
        log.refuseWhatIsUnknown();
        source.note("Delta table");
        DeltaSchema schema =
                source.throughLibrary("a Delta schema", () -> DeltaSchema.of(log.metadata, log.mapsColumns()));
        return log.live.entrySet().stream()
                .filter(file -> file.getKey().startsWith(folder))
                .map(file -> new Part(
                        file.getKey(), schema.partition(object(file.getValue().get("partitionValues"))), schema))
                .toList();
    }

    /** A table may name a mode of mapping that its protocol does not enable. */
    private boolean mapsColumns() {
        return text(protocol.get("minReaderVersion")).equals("2")
                || list(protocol.get("readerFeatures")).contains("columnMapping");
    }

    private AmphibException unsupported(String feature) {
        return source.fault("is a Delta table that " + feature + ", which is not supported. " + EXPORT);
    }

    private void refuseWhatIsUnknown() {
        String version = text(protocol.get("minReaderVersion"));
        if (!version.matches("[0-" + LAST_READER_VERSION + "]?")) {
            throw unsupported("needs reader version " + Names.quote(version));
        }
        for (Object feature : list(protocol.get("readerFeatures"))) {
            if (!FEATURES.contains(text(feature))) {
                throw unsupported("needs the reader feature " + Names.quote(text(feature)));
            }
        }
        if (live.values().stream().anyMatch(add -> add.containsKey("deletionVector"))) {
            throw unsupported("has deletion vectors");
        }
    }

    private void replay() throws IOException {
        NavigableMap<Long, Path> commits = new TreeMap<>();
        NavigableMap<Long, List<Path>> checkpoints = new TreeMap<>();
        Map<String, List<Path>> pieces = new HashMap<>();
        try (Stream<Path> files = Files.list(table.resolve(LOG))) {
            for (Path file : files.toList()) {
                Matcher entry = ENTRY.matcher(String.valueOf(file.getFileName()));
                if (entry.matches() && entry.group(2) == null) {
                    commits.put(Long.parseUnsignedLong(entry.group(1)), file);
                } else if (entry.matches()) {
                    List<Path> parts = pieces.computeIfAbsent(entry.group(1) + entry.group(3), _ -> new ArrayList<>());
                    parts.add(file);
                    if (entry.group(3) == null || parts.size() == Long.parseLong(entry.group(3))) {
                        checkpoints.put(Long.parseUnsignedLong(entry.group(1)), parts);
                    }
                }
            }
        }
        boolean hasEveryCommit = !commits.isEmpty()
                && commits.size() == commits.lastKey() + 1
                && (checkpoints.isEmpty() || checkpoints.lastKey() <= commits.lastKey());
        long next = hasEveryCommit || checkpoints.isEmpty() ? 0 : checkpoints.lastKey() + 1;
        for (Path part : checkpoints.getOrDefault(next - 1, List.of())) {
            apply(source.throughLibrary(
                    "a Delta checkpoint in " + part.getFileName(), () -> actionsInCheckpoint(part)));
        }
        for (long version = next; version == 0 || commits.ceilingKey(version) != null; version++) {
            Path commit = commits.get(version);
            if (commit == null) {
                throw unsupported(
                        "no longer has commit " + version
                                + " in its log, and has no checkpoint in its place but perhaps one of the reader feature \"v2Checkpoint\"");
            }
            apply(source.throughLibrary("a Delta log in " + commit.getFileName(), () -> {
                List<Map<String, Object>> actions = new ArrayList<>();
                JsonTree.forEach(commit, actions::add);
                return actions;
            }));
        }
    }

    /** One commit may remove a file and add it again, in either order. */
    private void apply(List<Map<String, Object>> actions) {
        actions.stream()
                .filter(action -> action.containsKey("remove"))
                .forEach(action -> live.remove(fileOf(object(action.get("remove")))));
        for (Map<String, Object> action : actions) {
            if (action.containsKey("sidecar")) {
                throw unsupported("keeps its checkpoint in sidecars, by the reader feature \"v2Checkpoint\"");
            }
            if (action.containsKey("add")) {
                Map<String, Object> add = object(action.get("add"));
                add.keySet().retainAll(Set.of("path", "partitionValues", "deletionVector"));
                live.put(fileOf(add), add);
            }
            metadata = object(action.getOrDefault("metaData", metadata));
            protocol = object(action.getOrDefault("protocol", protocol));
        }
    }

    private Path fileOf(Map<String, Object> action) {
        String path = text(action.get("path"));
        Path file = source.throughLibrary(
                "a Delta log",
                () -> table.resolve(URLDecoder.decode(path.replace("+", "%2B"), UTF_8))
                        .normalize());
        if (path.matches("(?s)[a-zA-Z][\\w+.-]*:/.*") || !file.startsWith(table)) {
            throw unsupported("keeps files outside its folder");
        }
        return file;
    }

    /** Gives them in the form that a commit does. */
    private static List<Map<String, Object>> actionsInCheckpoint(Path part) throws IOException {
        List<Map<String, Object>> actions = new ArrayList<>();
        try (ParquetFileReader file = ParquetFileReader.open(InputFile.of(part))) {
            String[] kinds = file.getFileSchema().getColumns().stream()
                    .map(column -> column.fieldPath().topLevelName())
                    .filter(ACTIONS::contains)
                    .distinct()
                    .toArray(String[]::new);
            try (RowReader rows = file.buildRowReader()
                    .projection(ColumnProjection.columns(kinds))
                    .build()) {
                while (rows.hasNext()) {
                    rows.next();
                    Arrays.stream(kinds)
                            .filter(kind -> !rows.isNull(kind))
                            .forEach(kind -> actions.add(Map.of(kind, treeOf(rows.getStruct(kind)))));
                }
            }
        }
        return actions;
    }

    private static Object treeOf(Object value) {
        Map<String, Object> fields = new HashMap<>();
        switch (value) {
            case PqStruct struct ->
                IntStream.range(0, struct.getFieldCount())
                        .mapToObj(struct::getFieldName)
                        .filter(name -> !name.startsWith("stats") && !name.endsWith("_parsed") && !struct.isNull(name))
                        .forEach(name -> fields.put(name, treeOf(struct.getValue(name))));
            case PqMap map ->
                map.getEntries().stream()
                        .filter(entry -> !entry.isValueNull())
                        .forEach(entry -> fields.put(entry.getStringKey(), treeOf(entry.getValue())));
            case PqList items -> {
                return items.values().stream()
                        .filter(Objects::nonNull)
                        .map(DeltaLog::treeOf)
                        .toList();
            }
            default -> {
                return value instanceof byte[] bytes ? new String(bytes, UTF_8) : value.toString();
            }
        }
        return fields;
    }
}
