package dev.amphib.datasets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.Vectors;
import dev.amphib.datasets.internal.Fashion;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A set prepared for measuring, as Big-ANN files in a cache folder.
 *
 * @param name what reports call it
 * @param folder where its files are, and where indexes of it may be cached
 */
public record DataSet(String name, Path folder) {
    /** The sets that {@link #named} knows. */
    public static final List<String> NAMES = List.of(
            "gowalla",
            "words",
            "glosses",
            "fashion",
            "fashion-1m",
            "fashion-10m",
            "phrases-1m",
            "phrases-10m",
            "wide",
            "attention",
            "contexts",
            "pictures",
            "vocabulary");

    /** How many answers the truth holds for each query. */
    public static final int TRUTH_DEPTH = 100;

    /**
     * Prepares a named set, unless it is cached. The environment says where things are: {@code AMPHIB_DATA} the folder
     * with the sets that are not made from Fashion-MNIST, {@code AMPHIB_FASHION} that of Fashion-MNIST, and {@code AMPHIB_CACHE} the cache.
     */
    public static DataSet named(String name) {
        if (!NAMES.contains(name)) {
            throw new IllegalArgumentException(
                    "no data set is named \"" + name + "\"; there are " + String.join(", ", NAMES));
        }
        return prepare(name, name, set -> {
            switch (name) {
                case "fashion" -> set.save(fashion().images(), fashion().queries());
                case "fashion-1m" -> set.saveVariants(1_000_000, 1, 96);
                case "fashion-10m" -> set.saveVariants(10_000_000, 5, 48);
                default ->
                    set.saveFolder(setting("AMPHIB_DATA", "../shared/data").resolve(name));
            }
        });
    }

    /** Prepares the user's own files, in any format. They are cached by path, size and time of change. */
    public static DataSet ofFiles(Path vectors, Path queries) {
        String stamp = Stream.of(vectors, queries)
                .map(file -> file.toAbsolutePath() + ":" + file.toFile().length() + ":"
                        + file.toFile().lastModified())
                .collect(Collectors.joining());
        return prepare(
                String.valueOf(vectors.getFileName()),
                "own-" + UUID.nameUUIDFromBytes(stamp.getBytes(UTF_8)),
                set -> set.saveFiles(vectors, queries));
    }

    /** Prepares generated vectors. The name is the key in the cache, so it must identify them. */
    public static DataSet of(String name, Vectors vectors, Vectors queries) {
        return prepare(name, name, set -> set.save(vectors, queries));
    }

    private static DataSet prepare(String name, String key, Consumer<DataSet> make) {
        DataSet set = new DataSet(
                name,
                setting("AMPHIB_CACHE", System.getProperty("user.home") + "/.cache/amphib")
                        .resolve(key));
        if (!Files.exists(set.truth())) {
            try {
                Files.createDirectories(set.folder());
            } catch (IOException e) {
                throw AmphibException.of(set.folder(), e);
            }
            make.accept(set);
            try (VectorFile base = VectorFile.open(set.base());
                    VectorFile queries = VectorFile.open(set.queries())) {
                GroundTruth.compute(base, queries, TRUTH_DEPTH).write(set.truth());
            }
        }
        return set;
    }

    private static Path setting(String variable, String otherwise) {
        return Path.of(Objects.requireNonNullElse(System.getenv(variable), otherwise));
    }

    private static Fashion fashion() {
        return new Fashion(setting("AMPHIB_FASHION", "/usr/share/datasets/fashion-mnist"));
    }

    private void saveVariants(int count, int reach, int dimension) {
        Fashion fashion = fashion();
        Vectors variants = fashion.variants(count, reach);
        UnaryOperator<Vectors> projection = Fashion.projection(variants, dimension);
        save(projection.apply(variants), projection.apply(fashion.queries()));
    }

    private void saveFolder(Path source) {
        if (!Files.exists(source.resolve("base.npy"))) {
            throw new AmphibException(
                    Reason.IO,
                    source.resolve("base.npy") + ": not found. Set AMPHIB_DATA to a folder that holds " + name
                            + "/base.npy, queries.npy and sample.npy");
        }
        saveFiles(source.resolve("base.npy"), source.resolve("queries.npy"));
        try (VectorFile sample = VectorFile.open(source.resolve("sample.npy"))) {
            Fbin.write(sample, sampleFile());
        }
    }

    private void saveFiles(Path vectors, Path queries) {
        try (VectorFile base = VectorFile.open(vectors);
                VectorFile asked = VectorFile.open(queries, ReadOptions.queries(base.dimension()))) {
            save(base, asked);
        }
    }

    private void save(Vectors vectors, Vectors queries) {
        if (queries.dimension() != vectors.dimension()) {
            throw new AmphibException(
                    Reason.BAD_INPUT,
                    queries.name() + ": has dimension " + queries.dimension() + ", but " + vectors.name() + " has "
                            + vectors.dimension());
        }
        Fbin.write(vectors, base());
        Fbin.write(queries, queries());
    }

    /** The vectors to index. */
    public Path base() {
        return folder.resolve("base.fbin");
    }

    /** The queries to measure with. */
    public Path queries() {
        return folder.resolve("queries.fbin");
    }

    /** The largest inner products of the queries, as rows, best first. */
    public Path truth() {
        return folder.resolve("truth.ibin");
    }

    /** Other queries, to calibrate on, if the set has them. */
    public Optional<Path> sample() {
        return Optional.of(sampleFile()).filter(Files::exists);
    }

    /** The class of each vector and then of each query, if the set has classes. */
    public Optional<List<int[]>> classes() {
        return name.equals("fashion-1m") ? Optional.of(fashion().classes(1_000_000, 1)) : Optional.empty();
    }

    private Path sampleFile() {
        return folder.resolve("sample.fbin");
    }
}
