package dev.amphib;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.IntStream;

/** Seeded vectors, and helpers that build them. */
public final class Data {
    public static final Path ROOT = Path.of(System.getProperty("amphib.root", ".."));

    private Data() {}

    public static float[][] gaussian(int rows, int dimension, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return map(new float[rows][dimension], (_, _, _) -> random.nextGaussian());
    }

    /** Gaussian directions with norms that vary about as a recommender's do. */
    public static float[][] varied(int rows, int dimension, long seed) {
        float[][] lengths = gaussian(rows, 1, ~seed);
        return map(gaussian(rows, dimension, seed), (row, _, value) -> value * Math.exp(0.3 * lengths[row][0]));
    }

    public static float[][] clusters(int rows, int dimension, int count, double spread, long seed) {
        float[][] centres = gaussian(count, dimension, count);
        return map(
                gaussian(rows, dimension, seed), (row, column, value) -> centres[row % count][column] + spread * value);
    }

    public interface Change {
        double apply(int row, int column, double value);
    }

    public static float[][] map(float[][] vectors, Change change) {
        float[][] changed = new float[vectors.length][vectors[0].length];
        for (int row = 0; row < vectors.length; row++) {
            for (int column = 0; column < vectors[row].length; column++) {
                changed[row][column] = (float) change.apply(row, column, vectors[row][column]);
            }
        }
        return changed;
    }

    public static Path build(Path folder, IndexBuilder builder, float[][] vectors) {
        Path path = folder.resolve(UUID.randomUUID() + ".mag");
        builder.build(Vectors.of(vectors), path);
        return path;
    }

    public static MagIndex index(Path folder, Metric metric, float[][] vectors) {
        return MagIndex.open(build(folder, MagIndex.builder().metric(metric), vectors));
    }

    public static int[] rows(Hits hits) {
        return IntStream.range(0, hits.size()).map(hits::row).toArray();
    }

    public static List<String> filesIn(Path folder) {
        return List.of(folder.toFile().list());
    }

    /** The one file whose name has an ending. */
    public static Path fileIn(Path folder, String ending) {
        List<String> names =
                filesIn(folder).stream().filter(name -> name.endsWith(ending)).toList();
        assertThat(names).hasSize(1);
        return folder.resolve(names.getFirst());
    }

    public static Path copy(Path folder, Path target) throws IOException {
        Files.createDirectories(target);
        for (String name : filesIn(folder)) {
            Files.copy(folder.resolve(name), target.resolve(name));
        }
        return target;
    }

    public static AmphibException assertFails(AmphibException.Reason reason, Runnable action, String... words) {
        Throwable thrown = catchThrowable(action::run);
        assertThat(thrown).isInstanceOf(AmphibException.class);
        AmphibException failure = (AmphibException) thrown;
        assertThat(failure.reason()).as(failure.getMessage()).isEqualTo(reason);
        Arrays.stream(words).forEach(word -> assertThat(failure).hasMessageContaining(word));
        return failure;
    }

    /** Starts a test's main class in a JVM of its own, after a shell command such as a ulimit. */
    public static Process fork(String shell, String javaFlags, Class<?> main, Object argument) throws IOException {
        return new ProcessBuilder(
                        "bash",
                        "-c",
                        shell + "; exec \"$0\" " + javaFlags
                                + " -XX:-UsePerfData -XX:ErrorFile=/dev/stderr -cp \"$1\" \"$2\" \"$3\"",
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        System.getProperty("java.class.path"),
                        main.getName(),
                        argument.toString())
                .redirectErrorStream(true)
                .start();
    }

    public static String outputOf(Process process) throws IOException {
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
        return output;
    }
}
