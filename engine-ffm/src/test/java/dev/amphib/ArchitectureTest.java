package dev.amphib;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses ENGINE =
            new ClassFileImporter().importPath(Data.ROOT.resolve("engine-ffm/target/classes"));
    private static final List<String> LAYERS = List.of(
            "..internal.runtime..",
            "..kernel..",
            "..codes..",
            "..rules..",
            "..format..",
            "..filter..",
            "..search..",
            "..graph..",
            "..tune..",
            "..catalogue..");

    @Test
    void eachLayerUsesOnlyThoseBeforeIt() {
        for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
            noClasses()
                    .that()
                    .resideInAPackage(LAYERS.get(layer))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(LAYERS.subList(layer + 1, LAYERS.size()).toArray(String[]::new))
                    .check(ENGINE);
        }
    }

    @Test
    void internalsKnowOnlyTheValueTypesOfTheApi() {
        noClasses()
                .that()
                .resideInAPackage("..internal..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "dev\\.amphib\\.(MagIndex|LiveIndex|IndexBuilder|IndexInfo|Searcher|SearchOptions|Hits|DataProfile|Condition|Catalogue|CatalogueOptions)")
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
