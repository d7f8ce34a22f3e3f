package dev.amphib.micrometer;

import dev.amphib.Searchable;
import io.micrometer.core.instrument.MeterRegistry;

final class Example {
    private Example() {}

    static AmphibMetrics bind(Searchable shop, MeterRegistry registry) {
        // @start region=bind
        AmphibMetrics metrics = new AmphibMetrics(shop, "shop");
        metrics.bindTo(registry);
        // @end
        return metrics;
    }
}
