package dev.amphib.tools.internal;

import dev.amphib.AmphibException;
import dev.amphib.IndexBuilder;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.io.IdFile;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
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

    @Option(names = "--metric", paramLabel = "NAME", description = "dot (the default), cosine or euclidean.")
    private Metric metric = Metric.DOT;

    @Option(
            names = "--ids",
            paramLabel = "FILE",
            description = "An id for each vector, one a line. Replaces any ids in VECTORS.")
    private @Nullable Path ids;

    @Option(
            names = "--sample-queries",
            paramLabel = "FILE",
            description = "Real queries to calibrate on, which makes searches like them faster. Optional.")
    private @Nullable Path sample;

    @Mixin
    private StoreFlag store;

    @Mixin
    private ThreadFlag threads;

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

    @Option(
            names = "--matrix",
            paramLabel = "NAME",
            description = "Which of a file's several matrices holds the vectors.")
    private @Nullable String matrix;

    @Option(names = "--query-matrix", paramLabel = "NAME", description = "Which holds the sample queries.")
    private @Nullable String queryMatrix;

    @Mixin
    private InputFlags input;

    @Override
    public void run() {
        checkDistinct(output, vectors, ids, sample);
        IndexBuilder builder =
                MagIndex.builder().metric(metric).threads(threads.count()).onProgress(new ProgressBar(console()));
        store.applyTo(builder);
        Optional.ofNullable(euclideanEdges).ifPresent(builder::euclideanEdges);
        Optional.ofNullable(dominatorEdges).ifPresent(builder::dominatorEdges);
        Optional.ofNullable(buildPool).ifPresent(builder::buildPool);
        long started = System.nanoTime();
        // The temporary folder is often in memory, or small.
        Path folder = Objects.requireNonNullElse(output.toAbsolutePath().getParent(), output);
        if (!Files.isDirectory(folder)) {
            throw new AmphibException(AmphibException.Reason.IO, output + ": its folder does not exist");
        }
        ReadOptions reading = ReadOptions.vectors().scratchFolder(folder);
        try (VectorFile file = input.open(vectors, reading, matrix, console());
                IdFile idFile = ids == null ? null : IdFile.open(ids, input.forAnyFile(reading, null), file.size());
                VectorFile queries = sample == null
                        ? null
                        : VectorFile.open(
                                sample, input.forAnyFile(ReadOptions.queries(file.dimension()), queryMatrix))) {
            file.ids().ifPresent(builder::ids);
            if (idFile != null) {
                console().note("read " + idFile.description());
                builder.ids(idFile);
            }
            if (queries != null) {
                console().note("read " + queries.description());
                builder.sampleQueries(queries);
            }
            file.declaredMetric()
                    .filter(declared -> !EvalCommand.agrees(declared, metric))
                    .ifPresent(declared ->
                            console().note("warning: the file's own metric is " + declared + "; see --metric"));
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
