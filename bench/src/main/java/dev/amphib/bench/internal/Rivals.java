package dev.amphib.bench.internal;

import dev.amphib.Vectors;
import dev.amphib.bench.internal.peers.Mode;
import dev.amphib.bench.internal.peers.Peer;
import dev.amphib.datasets.Fbin;
import dev.amphib.internal.util.math.Points;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Starts the peers of one set, in every mode, on raw and on centred vectors. */
final class Rivals implements AutoCloseable {
    private static final double CENTRED_WITHIN = 0.02;

    record Entry(String library, String name, Peer peer) {}

    private final Workload workload;
    private final int threads;
    final List<Entry> entries = new ArrayList<>();
    final Map<String, String> skipped = new LinkedHashMap<>();

    Rivals(Workload workload, int threads) {
        this.workload = workload;
        this.threads = threads;
    }

    void enterPeers(List<String> libraries) {
        double[] mean = mean();
        double[] norms = IntStream.range(0, Math.min(1000, workload.base.size()))
                .mapToDouble(this::normOf)
                .toArray();
        // Centring what is centred already would change nothing.
        boolean isCentred = Points.norm(mean) < CENTRED_WITHIN * Bench.median(norms);
        for (String library : libraries) {
            enter(library, library, workload.set.base(), library);
            if (!isCentred) {
                enter(library, library + " centred", centredBase(mean), library + "-centred");
            }
        }
    }

    void enter(String library, String name, Path base, String file) {
        Path index = workload.set.folder().resolve(file + "-" + threads + ".index");
        enter(library, name, base, index, null);
        if (!skipped.containsKey(name)) {
            Mode.of(library).forEach(mode -> enter(library, name + " " + mode.label(), base, index, mode));
        }
    }

    private void enter(String library, String name, Path base, Path index, @Nullable Mode mode) {
        Bench.CONSOLE.note(workload.set.name() + ": building or loading " + name);
        try {
            entries.add(
                    new Entry(library, name, Peer.start(library, base, workload.set.queries(), index, threads, mode)));
        } catch (IOException e) {
            skipped.put(name, String.valueOf(e.getMessage()));
            Bench.CONSOLE.note(name + " is skipped: " + e.getMessage());
        }
    }

    @Override
    public void close() {
        entries.forEach(entry -> entry.peer().close());
    }

    private double normOf(int row) {
        double[] point = new double[workload.base.dimension()];
        Points.widen(workload.base.get(row), point);
        return Points.norm(point);
    }

    private double[] mean() {
        Vectors base = workload.base;
        double[] mean = new double[base.dimension()];
        for (int row = 0; row < base.size(); row++) {
            float[] vector = base.get(row);
            Arrays.setAll(mean, j -> mean[j] + (double) vector[j] / base.size());
        }
        return mean;
    }

    /** Centring keeps the ranking, and lifts the recall of inner-product HNSW on much data. */
    private Path centredBase(double[] mean) {
        Path path = workload.set.folder().resolve("centred.fbin");
        if (!Files.exists(path)) {
            Vectors base = workload.base;
            Fbin.write(
                    Vectors.of(base.size(), mean.length, (row, into) -> {
                        base.read(row, into);
                        for (int j = 0; j < mean.length; j++) {
                            into[j] = (float) (into[j] - mean[j]);
                        }
                    }),
                    path);
        }
        return path;
    }
}
