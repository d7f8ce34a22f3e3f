package dev.amphib.io;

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

/** Programs must keep working: lines may be added to the listing, and never changed. */
class PublicApiTest {
    private static final Path ROOT = Path.of(System.getProperty("amphib.root", ".."));

    @Test
    void bothLibrariesMatchTheListing() throws IOException {
        List<String> api = Stream.concat(describe("engine-ffm", "dev.amphib"), describe("io", "dev.amphib.io"))
                .sorted()
                .toList();
        Files.write(ROOT.resolve("io/target/public-api.txt"), api);
        assertThat(api)
                .as("for an addition, copy io/target/public-api.txt over the listing")
                .isEqualTo(Files.readAllLines(ROOT.resolve("public-api.txt")));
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
