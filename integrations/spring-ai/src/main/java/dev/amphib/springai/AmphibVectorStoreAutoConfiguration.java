package dev.amphib.springai;

import dev.amphib.RecallAudit;
import dev.amphib.micrometer.AmphibMetrics;
import io.micrometer.observation.ObservationRegistry;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.embedding.BatchingStrategy;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.vectorstore.VectorStore;
import org.springframework.ai.vectorstore.observation.VectorStoreObservationConvention;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;

/** Gives a Spring Boot application an {@link AmphibVectorStore}, its meters and, if asked, an audit of its recall. */
@AutoConfiguration
@ConditionalOnProperty(name = "spring.ai.vectorstore.type", havingValue = "amphib", matchIfMissing = true)
@EnableConfigurationProperties(AmphibVectorStoreProperties.class)
public final class AmphibVectorStoreAutoConfiguration {
    AmphibVectorStoreAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean(VectorStore.class)
    AmphibVectorStore vectorStore(
            EmbeddingModel model,
            AmphibVectorStoreProperties properties,
            ObjectProvider<ObservationRegistry> observations,
            ObjectProvider<VectorStoreObservationConvention> convention,
            ObjectProvider<BatchingStrategy> batching) {
        if (properties.directory() == null || properties.directory().isBlank()) {
            throw new IllegalStateException(
                    "set spring.ai.vectorstore.amphib.directory to the folder that is to hold the vector store");
        }
        AmphibVectorStore.Builder builder = AmphibVectorStore.builder(model)
                .directory(Path.of(properties.directory()))
                .recall(properties.recall());
        if (properties.metric() != null) {
            builder.metric(properties.metric());
        }
        if (properties.readOnly()) {
            builder.readOnly();
        }
        observations.ifUnique(builder::observationRegistry);
        convention.ifUnique(builder::customObservationConvention);
        batching.ifUnique(builder::batchingStrategy);
        return builder.build();
    }

    @Bean
    @ConditionalOnSingleCandidate(AmphibVectorStore.class)
    AmphibMetrics amphibMetrics(AmphibVectorStore store) {
        return new AmphibMetrics(store.catalogue(), "vectorStore");
    }

    @Bean
    @ConditionalOnSingleCandidate(AmphibVectorStore.class)
    @Nullable
    RecallAudit amphibRecallAudit(AmphibVectorStore store, AmphibVectorStoreProperties properties) {
        return properties.auditShare() == 0 ? null : store.catalogue().auditRecall(properties.auditShare());
    }
}
