package dev.amphib.tools.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.amphib.AmphibException;
import dev.amphib.Attributes;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueOptions;
import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.Vectors;
import dev.amphib.io.ItemExport;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.Console;
import dev.amphib.tools.internal.console.Interruption;
import dev.amphib.tools.internal.flags.GraphFlags;
import dev.amphib.tools.internal.flags.ItemFlags;
import dev.amphib.tools.internal.flags.QueryFlags;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "add",
        description = "Adds items to a catalogue, all or none, and makes it if need be. An id that exists is replaced.")
final class AddCommand extends CatalogueCommand {
    private static final byte[] INDEX_MAGIC = "\u0089AMPHIB".getBytes(ISO_8859_1);

    @Parameters(
            index = "1",
            paramLabel = "VECTORS",
            description = "Vectors with ids, in any supported format; - for standard input. Or an index that has ids.")
    private Path vectors;

    @Mixin
    private GraphFlags graph;

    @Mixin
    private ItemFlags items;

    @Override
    public void run() {
        boolean isIndex = isIndex(vectors);
        if (isIndex && items.addsToVectors()) {
            throw new IllegalArgumentException(
                    vectors + " is an index, which brings its own ids, attributes and calibration");
        }
        boolean hadFolder = Files.exists(folder);
        boolean isNew = !Files.exists(folder.resolve("manifest"));
        boolean isUnused = false;
        CatalogueOptions usual = (isNew ? ItemExport.metricOf(vectors) : Optional.<Metric>empty())
                .map(options()::metric)
                .orElse(options());
        try (Catalogue catalogue = Catalogue.open(folder, graph.applyTo(usual))) {
            try {
                long before = catalogue.size();
                long count = isIndex ? adopt(catalogue) : add(catalogue);
                finish(
                        catalogue,
                        "added " + count + " rows, of which " + (before + count - catalogue.size())
                                + " replaced others");
            } finally {
                isUnused = isNew && catalogue.dimension() == 0;
            }
        } finally {
            if (isUnused) {
                unmake(hadFolder);
            }
        }
    }

    private static boolean isIndex(Path file) {
        try (InputStream in = Files.isRegularFile(file) ? Files.newInputStream(file) : InputStream.nullInputStream()) {
            return Arrays.equals(in.readNBytes(INDEX_MAGIC.length), INDEX_MAGIC);
        } catch (IOException e) {
            throw AmphibException.of(file, e);
        }
    }

    private long adopt(Catalogue catalogue) {
        try (MagIndex index = MagIndex.open(vectors)) {
            Interruption.onShutdown(() -> catalogue.adopt(vectors));
            return index.size();
        }
    }

    private long add(Catalogue catalogue) {
        try (ItemFlags.Items read =
                items.open(vectors, ReadOptions.itemsOf(catalogue).scratchFolder(folder), console())) {
            Ids ids = read.ids();
            Attributes attributes = read.attributes();
            VectorFile sample = read.sample();
            if (ids == null) {
                throw lacksIds(read.vectors());
            }
            GraphFlags.warnIfOtherMetric(read.vectors(), catalogue.metric(), console());
            ItemExport.metricOf(vectors)
                    .filter(own -> own != catalogue.metric() && graph.metric == null)
                    .ifPresent(own -> {
                        throw new AmphibException(
                                AmphibException.Reason.BAD_INPUT,
                                vectors + ": was exported with the metric " + Console.nameOf(own)
                                        + ", but the catalogue has " + Console.nameOf(catalogue.metric())
                                        + ". To add it all the same, give --metric "
                                        + Console.nameOf(catalogue.metric()));
                    });
            if (sample != null) {
                IntStream.range(0, sample.size()).forEach(sample::get);
                QueryFlags.requireDimension(sample, read.vectors().dimension());
            }
            Interruption.onShutdown(() -> {
                catalogue.putAll(
                        ids,
                        read.vectors(),
                        attributes != null ? attributes : Attributes.of(ids.size(), Map.of(), _ -> Map.of()));
                if (sample != null) {
                    catalogue.calibrate(sample);
                }
            });
            return ids.size();
        }
    }

    static AmphibException lacksIds(Vectors vectors) {
        return new AmphibException(
                AmphibException.Reason.BAD_INPUT,
                vectors.name()
                        + ": has no ids, which a catalogue needs. Give them with --ids FILE or --id-column NAME");
    }

    /** A first add that fails leaves nothing behind. */
    private void unmake(boolean keepsFolder) {
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(folder, "{manifest,lock,writer.mark,writes-*.log}")) {
            for (Path file : files) {
                Files.delete(file);
            }
            if (!keepsFolder) {
                Files.delete(folder);
            }
        } catch (IOException e) {
            console().note("warning: " + AmphibException.of(folder, e).getMessage());
        }
    }
}
