package dev.amphib.tools.internal.flags;

import dev.amphib.AttributeType;
import dev.amphib.Attributes;
import dev.amphib.Ids;
import dev.amphib.io.AttributeFile;
import dev.amphib.io.IdFile;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.Console;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How the commands that take in vectors read them, with their ids, attributes and sample queries. */
public final class ItemFlags {
    @Option(
            names = "--ids",
            paramLabel = "FILE",
            description = "An id for each vector, one a line or in a .npy array. Replaces any ids in VECTORS.")
    private @Nullable Path ids;

    @Option(
            names = "--attributes",
            paramLabel = "FILE",
            description =
                    "Attributes, as CSV, JSON Lines, Parquet or Arrow. Joined on its id column, or else by position.")
    private @Nullable Path attributes;

    @Option(
            names = "--attributes-id",
            paramLabel = "NAME",
            description = "That file's column of ids; or 'none', to join by position.")
    private @Nullable String attributesId;

    @Option(
            names = "--keep",
            paramLabel = "NAME",
            split = ",",
            description =
                    "Columns of VECTORS to store as attributes. An export's, and those that a catalogue has, need no flag.")
    private List<String> kept = new ArrayList<>();

    @Option(
            names = {"--type", "--types"},
            paramLabel = "NAME=TYPE",
            split = ",",
            description = "Overrides an attribute's type: integer, float, boolean, text, tags or time.")
    private Map<String, AttributeType> types = new LinkedHashMap<>();

    @Option(
            names = "--sample-queries",
            paramLabel = "FILE",
            description = "Real queries to calibrate on, which makes searches like them faster. Optional.")
    private @Nullable Path sample;

    @Mixin
    private MatrixFlag matrix;

    @Option(names = "--query-matrix", paramLabel = "NAME", description = "Which holds the sample queries.")
    private @Nullable String queryMatrix;

    @Mixin
    private InputFlags input;

    /** What was read, valid until closed. */
    public record Items(
            VectorFile vectors,
            @Nullable Ids ids,
            @Nullable Attributes attributes,
            @Nullable VectorFile sample,
            List<Runnable> closers)
            implements AutoCloseable {
        @Override
        public void close() {
            closers.forEach(Runnable::run);
        }
    }

    public void checkDistinct(Path output, Path vectors) {
        Arguments.checkDistinct(output, vectors, ids, sample, attributes);
    }

    public boolean addsToVectors() {
        return ids != null || attributes != null || !kept.isEmpty() || !types.isEmpty() || sample != null;
    }

    public Items open(Path path, ReadOptions base, Console console) {
        ReadOptions reading = base.attributeTypes(types);
        List<Runnable> closers = new ArrayList<>();
        try {
            VectorFile vectors = input.open(path, reading.keepColumns(kept), matrix.name(), console);
            closers.add(vectors::close);
            Ids names = vectors.ids().orElse(null);
            if (ids != null) {
                IdFile file = IdFile.open(ids, input.forAnyFile(reading, null), vectors.size());
                closers.add(file::close);
                console.note("read " + file.description());
                names = file;
            }
            Attributes table = vectors.attributes().orElse(null);
            if (attributes != null) {
                ReadOptions options = input.forAttributes(
                        attributesId == null
                                ? reading
                                : attributesId.equalsIgnoreCase("none")
                                        ? reading.noIdColumn()
                                        : reading.idColumn(attributesId));
                AttributeFile file = names == null || names.size() != vectors.size()
                        ? AttributeFile.open(attributes, options, vectors.size())
                        : AttributeFile.open(attributes, options, names);
                closers.add(file::close);
                console.note("read " + file.description());
                names = names == null ? file.ids().orElse(null) : names;
                table = table == null ? file : sideBySide(table, file);
            }
            report(table == null ? Map.of() : table.types(), console);
            VectorFile queries = sample == null
                    ? null
                    : VectorFile.open(sample, input.forAnyFile(ReadOptions.queries(vectors.dimension()), queryMatrix));
            if (queries != null) {
                closers.add(queries::close);
                console.note("read " + queries.description());
            }
            return new Items(vectors, names, table, queries, closers);
        } catch (RuntimeException e) {
            closers.forEach(Runnable::run);
            throw e;
        }
    }

    private void report(Map<String, AttributeType> found, Console console) {
        types.keySet().stream()
                .filter(name -> found.keySet().stream().noneMatch(name::equalsIgnoreCase))
                .findFirst()
                .ifPresent(name -> {
                    throw new IllegalArgumentException(
                            "--type names \"" + name + "\", which is no attribute. " + WhereFlag.list(found));
                });
        if (!found.isEmpty()) {
            console.note("attributes: "
                    + found.entrySet().stream()
                            .map(entry -> entry.getKey() + " (" + Console.nameOf(entry.getValue()) + ")")
                            .collect(Collectors.joining(", ")));
        }
    }

    private Attributes sideBySide(Attributes left, Attributes right) {
        Map<String, AttributeType> types = new LinkedHashMap<>(left.types());
        right.types().forEach((name, type) -> {
            if (types.put(name, type) != null && kept.stream().anyMatch(name::equalsIgnoreCase)) {
                throw new IllegalArgumentException(
                        "both --keep and " + right.name() + " give the attribute \"" + name + "\"");
            }
        });
        return Attributes.of(left.size(), types, row -> {
            Map<String, Object> values = new LinkedHashMap<>(left.get(row));
            values.keySet().removeAll(right.types().keySet());
            values.putAll(right.get(row));
            return values;
        });
    }
}
