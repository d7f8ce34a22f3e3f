package dev.amphib;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses ENGINE =
            new ClassFileImporter().importPath(Data.ROOT.resolve("engine-ffm/target/classes"));
    /** From the lowest up. The API's plain values lie below the internals that use them, and the rest of it above all. */
    private static final List<String> LAYERS = Stream.of(
                    "(AmphibException|AttributeType|Metric|Storage|PlanKind|AuditedRecall|Progress|Vectors|Ids|IntegerIds)",
                    "internal.util",
                    "Attributes",
                    "internal.util.paging",
                    "internal.util.math",
                    "internal.codec.kernel",
                    "internal.codec",
                    "internal.store.calibration",
                    "internal.store.table",
                    "internal.store",
                    "internal.store.column",
                    "internal.search.filter",
                    "internal.search.collect",
                    "internal.search.walk",
                    "internal.search",
                    "internal.monitor",
                    "internal.build.ingest",
                    "internal.build.partition",
                    "internal.build.reuse",
                    "internal.build.graph",
                    "internal.build.calibrate",
                    "internal.build.profile",
                    "internal.build",
                    "internal.catalogue.folder",
                    "internal.catalogue.view",
                    "internal.catalogue.update",
                    "internal.catalogue.manifest",
                    "internal.catalogue.merge",
                    "internal.catalogue",
                    "[\\w-]+")
            .map(layer -> "dev\\.amphib\\." + layer + (layer.startsWith("internal") ? "\\.[\\w-]+" : "") + "(\\$.*)?")
            .toList();

    private static int layerOf(JavaClass type) {
        return IntStream.range(0, LAYERS.size())
                .filter(layer -> type.getName().matches(LAYERS.get(layer)))
                .findFirst()
                .orElseThrow(() -> new AssertionError(type.getName() + " is in no layer"));
    }

    @Test
    void eachLayerUsesOnlyThoseBelowItSoThereIsNoCycle() {
        assertThat(ENGINE.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(use -> use.getTargetClass()
                                .getBaseComponentType()
                                .getName()
                                .startsWith("dev.amphib."))
                        .filter(use ->
                                layerOf(use.getTargetClass().getBaseComponentType()) > layerOf(use.getOriginClass()))
                        .map(Dependency::getDescription))
                .isEmpty();
    }

    @Test
    void theTopLevelShowsTheArchitecture() {
        assertThat(ENGINE.stream()
                        .map(type -> type.getPackageName().split("\\.", -1))
                        .filter(names -> names.length > 3)
                        .map(names -> names[3])
                        .distinct())
                .containsExactlyInAnyOrder("util", "codec", "store", "search", "monitor", "build", "catalogue");
    }

    /** The first does not reach the disk on macOS, and on Windows a file that the second has opened cannot be replaced. */
    @Test
    void noFileIsSyncedByItsDescriptorOrOpenedAsAFileInputStream() {
        noClasses()
                .should()
                .callMethod(FileDescriptor.class, "sync")
                .orShould()
                .callConstructor(FileInputStream.class, File.class)
                .orShould()
                .callConstructor(FileInputStream.class, String.class)
                .check(ENGINE);
    }

    @Test
    void onlyTheSimdKernelsTouchTheVectorApi() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.kernel\\.Simd\\w+")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("jdk.incubator..")
                .check(ENGINE);
    }
}
