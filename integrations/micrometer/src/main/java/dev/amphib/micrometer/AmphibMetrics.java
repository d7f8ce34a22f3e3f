package dev.amphib.micrometer;

import dev.amphib.AmphibException;
import dev.amphib.AuditedRecall;
import dev.amphib.PlanKind;
import dev.amphib.Searchable;
import dev.amphib.Statistics;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.ToDoubleFunction;

/**
 * Shows the {@link Statistics} of an index or a catalogue as meters, and times its searches. Every meter has the tag {@code
 * name}. Thread-safe. Closing it removes its meters, and leaves the index open.
 *
 * {@snippet class=dev.amphib.micrometer.Example region=bind}
 */
public final class AmphibMetrics implements MeterBinder, AutoCloseable {
    private final Searchable items;
    private final Tags tags;
    private final List<Runnable> undoings = new ArrayList<>();

    /** Takes a name that tells this index from any other in the same registry, and any further tags. */
    public AmphibMetrics(Searchable items, String name, Tag... tags) {
        this.items = Objects.requireNonNull(items);
        this.tags = Tags.of(tags).and("name", name);
    }

    @Override
    public synchronized void bindTo(MeterRegistry registry) {
        Binding meters = new Binding(registry);
        for (PlanKind kind : PlanKind.values()) {
            meters.counter(
                    "searches",
                    "Queries answered",
                    Tags.of("plan", kind.name().toLowerCase(Locale.ROOT)),
                    now -> now.searches(kind));
        }
        meters.counter(
                "searches.cut", "Queries that the cap on work ended early", Tags.empty(), Statistics::searchesCutShort);
        meters.counter(
                "vectors.scored", "Vectors and codes that searches scored", Tags.empty(), Statistics::vectorsScored);
        meters.counter("writes", "Writes acknowledged", Tags.empty(), Statistics::writes);
        meters.counter("syncs", "Times that writes were made durable", Tags.empty(), Statistics::syncs);
        meters.counter("merges", "Flushes and merges that ended well", Tags.empty(), Statistics::merges);
        meters.counter("swaps", "Moves to another index file", Tags.empty(), Statistics::swaps);
        meters.failures("search", Statistics::searchFailures);
        meters.failures("write", Statistics::writeFailures);
        meters.failures("merge", Statistics::mergeFailures);
        meters.failures("refresh", Statistics::refreshFailures);
        meters.failures("swap", Statistics::swapFailures);
        meters.gauge("segments", "Segments that a search visits", Statistics::segments);
        meters.gauge("merges.active", "Flushes and merges under way", Statistics::mergesUnderWay);
        meters.gauge("merges.due", "Merges that wait for a core", Statistics::mergesDue);
        meters.recall("asked", "The mean recall that audited queries asked for", AuditedRecall::asked);
        meters.recall("delivered", "The mean recall that audited queries got", AuditedRecall::delivered);
        meters.recall("low", "The lower end of a 95% interval for the recall delivered", AuditedRecall::low);
        meters.recall("high", "The upper end of a 95% interval for the recall delivered", AuditedRecall::high);
        meters.gauge(
                "recall.queries",
                "The audited queries that the recall rests on",
                now -> now.auditedRecall().map(AuditedRecall::queries).orElse(0));
        meters.keep(Gauge.builder("amphib.items", items, AmphibMetrics::countOf)
                .description("Items that can be found")
                .tags(tags)
                .register(registry));
        meters.keep(FunctionCounter.builder(
                        "amphib.writers.waited",
                        items,
                        own -> own.statistics().writersWaited().toNanos() / 1e9)
                .description("Time that writers waited for merges")
                .baseUnit("seconds")
                .tags(tags)
                .register(registry));
        meters.keep(TimeGauge.builder(
                        "amphib.follower.lag",
                        items,
                        TimeUnit.NANOSECONDS,
                        own -> own.statistics()
                                .followerLag()
                                .map(lag -> (double) lag.toNanos())
                                .orElse(Double.NaN))
                .description("Time since a reader was last known to have every write")
                .tags(tags)
                .register(registry));
        timeSearches(meters);
    }

    private void timeSearches(Binding meters) {
        Timer timer = Timer.builder("amphib.search.duration")
                .description("The time of single searches")
                .tags(tags)
                .publishPercentileHistogram()
                .minimumExpectedValue(Duration.ofNanos(5_000))
                .maximumExpectedValue(Duration.ofSeconds(1))
                .register(meters.registry);
        meters.keep(timer);
        LongConsumer listener = nanos -> timer.record(nanos, TimeUnit.NANOSECONDS);
        items.addLatencyListener(listener);
        undoings.add(() -> items.removeLatencyListener(listener));
    }

    private static double countOf(Searchable items) {
        try {
            return (double) items.count();
        } catch (AmphibException closed) {
            return Double.NaN;
        }
    }

    /** Meters hold the index weakly, and never this binder, so they last for as long as the index is in use. */
    private final class Binding {
        final MeterRegistry registry;

        Binding(MeterRegistry registry) {
            this.registry = registry;
        }

        void keep(Meter meter) {
            undoings.add(() -> registry.remove(meter));
        }

        void counter(String name, String description, Tags own, ToDoubleFunction<Statistics> count) {
            keep(FunctionCounter.builder("amphib." + name, items, read -> count.applyAsDouble(read.statistics()))
                    .description(description)
                    .tags(tags.and(own))
                    .register(registry));
        }

        void failures(String operation, ToDoubleFunction<Statistics> count) {
            counter("failures", "Operations that were refused or failed", Tags.of("operation", operation), count);
        }

        void gauge(String name, String description, ToDoubleFunction<Statistics> value) {
            keep(Gauge.builder("amphib." + name, items, read -> value.applyAsDouble(read.statistics()))
                    .description(description)
                    .tags(tags)
                    .register(registry));
        }

        void recall(String name, String description, ToDoubleFunction<AuditedRecall> value) {
            gauge(
                    "recall." + name,
                    description,
                    now -> now.auditedRecall().map(value::applyAsDouble).orElse(Double.NaN));
        }
    }

    @Override
    public synchronized void close() {
        undoings.forEach(Runnable::run);
        undoings.clear();
    }
}
