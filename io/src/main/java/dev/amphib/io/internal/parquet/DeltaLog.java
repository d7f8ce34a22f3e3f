package dev.amphib.io.internal.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.amphib.AmphibException;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Replays a Delta table's commits, as its folder also holds the files that they have removed. */
final class DeltaLog {
    static final String EXPORT = "Export it as plain Parquet, as with df.write.parquet(...)";

    private static final String LOG = "_delta_log";
    private static final JsonFactory JSON = new JsonFactory();

    private final Source source;
    private final Path table;

    /** For each live file, whether a deletion vector hides some of its rows. */
    private final Map<Path, Boolean> live = new HashMap<>();

    private record Action(boolean adds, Path file, boolean hidesRows) {}

    private DeltaLog(Source source, Path table) {
        this.source = source;
        this.table = table;
    }

    /** Returns null unless the folder is a Delta table or one of its partitions. */
    static @Nullable List<Path> liveFiles(Source source, Path given) throws IOException {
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
        if (log.live.containsValue(true)) {
            throw log.unsupported("has deletion vectors");
        }
        source.note("Delta table");
        return log.live.keySet().stream()
                .filter(file -> file.startsWith(folder))
                .toList();
    }

    private AmphibException unsupported(String feature) {
        return source.fault("is a Delta table that " + feature + ", which is not supported. " + EXPORT);
    }

    private void replay() throws IOException {
        List<Path> commits;
        try (Stream<Path> files = Files.list(table.resolve(LOG))) {
            commits = files.filter(file -> String.valueOf(file.getFileName()).matches("\\d{20}\\.json"))
                    .sorted()
                    .toList();
        }
        for (int version = 0; version < Math.max(1, commits.size()); version++) {
            if (commits.isEmpty()
                    || !commits.get(version).endsWith(String.format(Locale.ROOT, "%020d.json", version))) {
                throw unsupported("no longer has commit " + version + " in its log");
            }
            Path commit = commits.get(version);
            List<Action> actions =
                    source.throughLibrary("a Delta log in " + commit.getFileName(), () -> actionsOf(commit));
            // One commit may remove a file and add it again, in either order.
            actions.stream().filter(action -> !action.adds()).forEach(action -> live.remove(action.file()));
            actions.stream().filter(Action::adds).forEach(action -> live.put(action.file(), action.hidesRows()));
        }
    }

    private List<Action> actionsOf(Path commit) throws IOException {
        List<Action> actions = new ArrayList<>();
        try (JsonParser json = JSON.createParser(Files.newInputStream(commit))) {
            while (json.nextToken() != null) {
                for (String kind = json.nextFieldName(); kind != null; kind = json.nextFieldName()) {
                    if (json.nextToken() == JsonToken.START_OBJECT && (kind.equals("add") || kind.equals("remove"))) {
                        actions.add(readAction(json, kind.equals("add")));
                    } else {
                        json.skipChildren();
                    }
                }
            }
        }
        return actions;
    }

    private Action readAction(JsonParser json, boolean adds) throws IOException {
        String path = "";
        boolean hidesRows = false;
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            path = name.equals("path") ? json.getText() : path;
            hidesRows |= name.equals("deletionVector") && token == JsonToken.START_OBJECT;
            json.skipChildren();
        }
        Path file = table.resolve(URLDecoder.decode(path.replace("+", "%2B"), UTF_8))
                .normalize();
        if (path.matches("(?s)[a-zA-Z][\\w+.-]*:/.*") || !file.startsWith(table)) {
            throw unsupported("keeps files outside its folder");
        }
        return new Action(adds, file, hidesRows);
    }
}
