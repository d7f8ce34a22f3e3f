package dev.amphib.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException;
import dev.amphib.Catalogue;
import dev.amphib.RecallAudit;
import io.micrometer.core.instrument.Tag;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class AmphibMetricsTest {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    @TempDir
    Path folder;

    @Test
    void aScrapeShowsWhatTheCatalogueDid() throws InterruptedException {
        try (Catalogue shop = Catalogue.open(folder);
                Catalogue replica = Catalogue.read(folder);
                AmphibMetrics _ = Example.bind(shop, registry);
                AmphibMetrics ofReplica = new AmphibMetrics(replica, "replica")) {
            ofReplica.bindTo(registry);
            shop.put("a", new float[] {1, 0});
            shop.put("b", new float[] {0, 1});
            assertThatThrownBy(() -> shop.put("c", new float[3])).isInstanceOf(AmphibException.class);
            assertThat(registry.scrape()).contains("amphib_recall_delivered{name=\"shop\"} NaN");
            try (RecallAudit _ = shop.auditRecall(0.5)) {
                shop.search(new float[] {1, 2}, 1);
                while (shop.statistics().auditedRecall().isEmpty()) {
                    Thread.sleep(1);
                }
                assertThat(registry.scrape())
                        .contains(
                                "amphib_searches_total{name=\"shop\",plan=\"scan\"} 1.0",
                                "amphib_searches_total{name=\"replica\",plan=\"scan\"} 0.0",
                                "amphib_vectors_scored_total{name=\"shop\"} 2.0",
                                "amphib_writes_total{name=\"shop\"} 2.0",
                                "amphib_failures_total{name=\"shop\",operation=\"write\"} 1.0",
                                "amphib_writers_waited_seconds_total{name=\"shop\"} 0.0",
                                "amphib_items{name=\"shop\"} 2.0",
                                "amphib_recall_asked{name=\"shop\"} 0.95",
                                "amphib_recall_delivered{name=\"shop\"} 1.0",
                                "amphib_search_duration_seconds_bucket{name=\"shop\",le=\"+Inf\"} 1",
                                "amphib_follower_lag_seconds{name=\"shop\"} NaN")
                        .containsPattern("amphib_follower_lag_seconds\\{name=\"replica\"} \\d");
            }
        }
        assertThat(registry.getMeters()).isEmpty();
    }

    @Test
    void metersOutliveAClosedCatalogueAndCarryFurtherTags() {
        Catalogue shop = Catalogue.open(folder);
        try (AmphibMetrics metrics = new AmphibMetrics(shop, "shop", Tag.of("region", "eu"))) {
            metrics.bindTo(registry);
            shop.put("a", new float[] {1, 0});
            shop.close();
            assertThat(registry.scrape())
                    .contains(
                            "amphib_writes_total{name=\"shop\",region=\"eu\"} 1.0",
                            "amphib_items{name=\"shop\",region=\"eu\"} NaN");
        }
    }
}
