package dev.amphib.springai;

import dev.amphib.Metric;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The properties under {@code spring.ai.vectorstore.amphib}.
 *
 * @param directory the store's folder; required
 * @param metric the metric of a new store, which is otherwise cosine
 * @param recall the recall that searches ask for
 * @param auditShare the share of one core that an audit of recall may use; 0 for no audit
 * @param readOnly whether the store only searches, and follows another that writes
 */
@ConfigurationProperties("spring.ai.vectorstore.amphib")
record AmphibVectorStoreProperties(
        @Nullable String directory,
        @Nullable Metric metric,
        @DefaultValue("0.99") double recall,
        @DefaultValue("0") double auditShare,
        @DefaultValue("false") boolean readOnly) {}
