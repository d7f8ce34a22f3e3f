package dev.amphib.bench.internal;

import dev.amphib.IndexBuilder;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.datasets.DataSet;
import dev.amphib.datasets.GroundTruth;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.measure.Evaluation;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/** A prepared set, open for measuring. */
final class Workload implements AutoCloseable {
    static final int MAX_EF = 3200;

    final DataSet set;
    final VectorFile base;
    final VectorFile queries;
    final GroundTruth truth;

    Workload(DataSet set) {
        this.set = set;
        this.base = VectorFile.open(set.base());
        this.queries = VectorFile.open(set.queries());
        try (VectorFile file = VectorFile.open(set.truth(), ReadOptions.truth())) {
            this.truth = GroundTruth.read(file, queries.size(), file.dimension(), base.size());
        }
    }

    /** An index built with the defaults, cached until the engine changes. */
    Path index() {
        return index(false);
    }

    /** The same, calibrated on the set's sample queries if it has any and they are wanted. */
    Path index(boolean withSample) {
        Optional<Path> sampleFile = set.sample().filter(_ -> withSample);
        Path path = set.folder().resolve((sampleFile.isPresent() ? "sampled-" : "default-") + engineStamp() + ".mag");
        if (!Files.exists(path)) {
            try (VectorFile sample = sampleFile.map(VectorFile::open).orElse(null)) {
                IndexBuilder builder = MagIndex.builder().onProgress(new ProgressBar(Bench.CONSOLE));
                (sample == null ? builder : builder.sampleQueries(sample)).build(base, path);
            }
        }
        return path;
    }

    /** A checksum of the engine's jar. */
    static String engineStamp() {
        try (InputStream jar = MagIndex.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .openStream()) {
            return UUID.nameUUIDFromBytes(jar.readAllBytes()).toString().substring(0, 8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Evaluation evaluate(MagIndex index) {
        return new Evaluation(index, queries, truth);
    }

    /** Measures one setting at any ef, once for each. */
    static IntFunction<Evaluation.Quality> byEf(Evaluation evaluation, int k, UnaryOperator<SearchOptions> tweak) {
        Map<Integer, Evaluation.Quality> seen = new HashMap<>();
        return ef -> seen.computeIfAbsent(ef, _ -> evaluation.quality(k, tweak.apply(SearchOptions.ef(ef))));
    }

    /** The least work that reaches a recall as ef rises, or infinity if that is more than a limit. */
    static double workAt(IntFunction<Evaluation.Quality> byEf, int k, double recall, double limit) {
        for (int ef = k; byEf.apply(ef).recall() < recall; ef *= 2) {
            if (byEf.apply(ef).scored() > limit || 2 * ef > MAX_EF) {
                return Double.POSITIVE_INFINITY;
            }
        }
        return byEf.apply(Bench.smallestEf(k, MAX_EF, ef -> byEf.apply(ef).recall() >= recall))
                .scored();
    }

    @Override
    public void close() {
        base.close();
        queries.close();
    }
}
