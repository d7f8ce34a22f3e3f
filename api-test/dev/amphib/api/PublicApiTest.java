package dev.amphib.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Programs must keep working: lines may be added to a listing, and never changed. Each module with one runs this, and names its packages as {@code folder=package}. */
class PublicApiTest {
    private static final Path ROOT = Path.of(System.getProperty("amphib.root", ".."));

    @Test
    void thePublicClassesMatchTheListing() throws IOException {
        Path listing = ROOT.resolve(System.getProperty("amphib.api.listing"));
        List<String> api = Arrays.stream(
                        System.getProperty("amphib.api.packages").split(",", -1))
                .map(entry -> entry.split("=", -1))
                .flatMap(entry -> describe(entry[0], entry[1]))
                .sorted()
                .toList();
        Path found = Files.write(Path.of("target/public-api.txt").toAbsolutePath(), api);
        assertThat(api)
                .as("for an addition, copy %s over %s", found, listing)
                .isNotEmpty()
                .isEqualTo(Files.readAllLines(listing));
    }

    private static Stream<String> describe(String module, String exported) {
        return Arrays.stream(ROOT.resolve(module + "/target/classes/" + exported.replace('.', '/'))
                        .toFile()
                        .list())
                .filter(file -> file.endsWith(".class"))
                .flatMap(file -> describe(exported + "." + file.replace(".class", "")));
    }

    private static Stream<String> describe(String name) {
        try {
            Class<?> type = Class.forName(name);
            return !Modifier.isPublic(type.getModifiers())
                    ? Stream.empty()
                    : Stream.of(
                                    // A line for each start of the list, so that a further interface only adds one.
                                    IntStream.rangeClosed(0, type.getInterfaces().length)
                                            .mapToObj(count -> type.toGenericString() + " " + type.getSuperclass() + " "
                                                    + Arrays.toString(Arrays.copyOf(type.getInterfaces(), count))),
                                    Arrays.stream(type.getConstructors())
                                            .map(constructor -> constructor.toGenericString()),
                                    Arrays.stream(type.getDeclaredMethods()).map(method -> method.toGenericString()),
                                    Arrays.stream(type.getDeclaredFields()).map(field -> field.toGenericString()))
                            .flatMap(lines -> lines)
                            .filter(line -> line.startsWith("public"));
        } catch (ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }
}
