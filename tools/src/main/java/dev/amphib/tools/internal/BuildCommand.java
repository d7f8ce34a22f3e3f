package dev.amphib.tools.internal;

import dev.amphib.AmphibException;
import dev.amphib.IndexBuilder;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.io.ItemExport;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.flags.GraphFlags;
import dev.amphib.tools.internal.flags.ItemFlags;
import dev.amphib.tools.internal.flags.ThreadFlag;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "build", description = "Builds an index from a file of vectors.")
final class BuildCommand extends Subcommand {
    @Parameters(
            index = "0",
            paramLabel = "VECTORS",
            description = "The vectors, in any supported format; - for standard input.")
    private Path vectors;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "INDEX",
            required = true,
            description = "The index file. An old one is replaced only once the new one is whole.")
    private Path output;

    @Mixin
    private GraphFlags graph;

    @Mixin
    private ThreadFlag threads;

    @Mixin
    private ItemFlags items;

    @Override
    public void run() {
        items.checkDistinct(output, vectors);
        IndexBuilder builder = MagIndex.builder().threads(threads.count()).onProgress(new ProgressBar(console()));
        graph.metric = graph.metric != null
                ? graph.metric
                : ItemExport.metricOf(vectors).orElse(null);
        graph.applyTo(builder);
        long started = System.nanoTime();
        // The temporary folder is often in memory, or small.
        Path folder = Objects.requireNonNullElse(output.toAbsolutePath().getParent(), output);
        if (!Files.isDirectory(folder)) {
            throw new AmphibException(AmphibException.Reason.IO, output + ": its folder does not exist");
        }
        try (ItemFlags.Items read = items.open(vectors, ReadOptions.vectors().scratchFolder(folder), console())) {
            VectorFile file = read.vectors();
            Optional.ofNullable(read.ids()).ifPresent(builder::ids);
            Optional.ofNullable(read.attributes()).ifPresent(builder::attributes);
            Optional.ofNullable(read.sample()).ifPresent(builder::sampleQueries);
            GraphFlags.warnIfOtherMetric(file, Objects.requireNonNullElse(graph.metric, Metric.DOT), console());
            Interruption.onShutdown(() -> builder.build(file, output));
            console()
                    .note(String.format(
                            Locale.ROOT,
                            "built %s: %,d vectors, %,.1f MB, in %s",
                            output,
                            file.size(),
                            output.toFile().length() / 1e6,
                            ProgressBar.brief(Duration.ofNanos(System.nanoTime() - started))));
        }
    }
}
