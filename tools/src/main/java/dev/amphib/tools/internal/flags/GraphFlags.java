package dev.amphib.tools.internal.flags;

import dev.amphib.CatalogueOptions;
import dev.amphib.IndexBuilder;
import dev.amphib.Metric;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.Console;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a built graph is for, and its shape for those who set it by hand. */
public final class GraphFlags {
    @Option(names = "--metric", paramLabel = "NAME", description = "dot (the default), cosine or euclidean.")
    @Nullable
    public Metric metric;

    @Option(
            names = "--euclidean-edges",
            paramLabel = "N",
            description = "The most Euclidean edges of a node. Default: 32.")
    private @Nullable Integer euclideanEdges;

    @Option(
            names = "--dominator-edges",
            paramLabel = "N",
            description = "The most dominator edges of a node. Default: 16.")
    private @Nullable Integer dominatorEdges;

    @Option(
            names = "--build-pool",
            paramLabel = "N",
            description = "The candidates that a node picks its edges from. Default: 96.")
    private @Nullable Integer buildPool;

    @Mixin
    private StoreFlag store;

    public void applyTo(IndexBuilder builder) {
        store.applyTo(builder);
        Optional.ofNullable(metric).ifPresent(builder::metric);
        Optional.ofNullable(euclideanEdges).ifPresent(builder::euclideanEdges);
        Optional.ofNullable(dominatorEdges).ifPresent(builder::dominatorEdges);
        Optional.ofNullable(buildPool).ifPresent(builder::buildPool);
    }

    public CatalogueOptions applyTo(CatalogueOptions given) {
        CatalogueOptions options = store.storage == null ? given : given.store(store.storage);
        options = metric == null ? options : options.metric(metric);
        options = euclideanEdges == null ? options : options.euclideanEdges(euclideanEdges);
        options = dominatorEdges == null ? options : options.dominatorEdges(dominatorEdges);
        return buildPool == null ? options : options.buildPool(buildPool);
    }

    public static void warnIfOtherMetric(VectorFile file, Metric metric, Console console) {
        file.declaredMetric()
                .filter(declared -> !agrees(declared, metric))
                .ifPresent(
                        declared -> console.note("warning: the file's own metric is " + declared + "; see --metric"));
    }

    public static boolean agrees(String declared, Metric metric) {
        return declared.toLowerCase(Locale.ROOT)
                .matches(
                        switch (metric) {
                            case DOT -> "dot|ip|mips|(max[-_ ]?)?(inner|dot)[-_ ]?product";
                            case COSINE -> "angular|cosine";
                            case EUCLIDEAN -> "euclidean|l2";
                        });
    }
}
