package dev.amphib.springai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.Metric;
import dev.amphib.RecallAudit;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.vectorstore.VectorStore;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

@Timeout(120)
class BootTest {
    private static final String PREFIX = "spring.ai.vectorstore.amphib.";

    @TempDir
    Path folder;

    @SpringBootConfiguration
    @EnableAutoConfiguration
    static class Application {
        @Bean
        EmbeddingModel model() {
            return new StandInModel();
        }
    }

    private static ConfigurableApplicationContext start(String... properties) {
        return new SpringApplicationBuilder(Application.class)
                .properties(properties)
                .properties("spring.main.banner-mode=off", "logging.level.root=off")
                .run();
    }

    @Test
    void anApplicationStartsFromPropertiesAnswersShowsMetersAndRestartsWithItsData() throws InterruptedException {
        try (ConfigurableApplicationContext application = start(
                PREFIX + "directory=" + folder,
                PREFIX + "metric=dot",
                PREFIX + "recall=0.9",
                PREFIX + "audit-share=0.05")) {
            assertThat(Example.ask(application.getBean(VectorStore.class)))
                    .extracting(Document::getId)
                    .containsExactly("boots");
            MeterRegistry meters = application.getBean(MeterRegistry.class);
            while (meters.get("amphib.recall.queries").gauge().value() == 0) {
                Thread.sleep(1);
            }
            assertThat(meters.get("amphib.recall.asked").gauge().value()).isEqualTo(0.9);
            assertThat(meters.get("amphib.search.duration")
                            .tag("name", "vectorStore")
                            .timer()
                            .count())
                    .isOne();
            assertThat(meters.get("amphib.items").gauge().value()).isOne();
            assertThat(meters.get("db.vector.client.operation")
                            .tags("db.system", "amphib", "db.operation.name", "query")
                            .timer()
                            .count())
                    .isOne();
            assertThat(application.getBean(RecallAudit.class).sample().size()).isOne();
        }
        try (ConfigurableApplicationContext application = start(PREFIX + "directory=" + folder)) {
            assertThat(application.getBean(VectorStore.class).similaritySearch("dry feet"))
                    .extracting(Document::getText)
                    .containsExactly("Boots keep your feet dry");
            assertThat(application.getBean(AmphibVectorStore.class).catalogue().metric())
                    .isEqualTo(Metric.DOT);
        }
    }

    @Test
    void aMissingDirectoryIsNamedUnlessAnotherStoreIsChosen() {
        assertThatThrownBy(BootTest::start).rootCause().hasMessageContaining(PREFIX + "directory");
        try (ConfigurableApplicationContext application = start("spring.ai.vectorstore.type=another")) {
            assertThat(application.getBeansOfType(VectorStore.class)).isEmpty();
        }
    }
}
