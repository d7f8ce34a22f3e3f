package dev.amphib.internal.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.internal.codes.CodeTable;
import dev.amphib.internal.codes.Space;
import dev.amphib.internal.kernel.Points;
import dev.amphib.internal.rules.Curve;
import dev.amphib.internal.rules.Route;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A sparse file of 24 million nodes, in which a few far-apart nodes have data. Every big section passes 4 GiB. */
class LargeOffsetsTest {
    private static final int NODES = 24_000_000;
    private static final int DIMENSION = 184;
    private static final int[] USED = {0, 3_000_000, 6_000_000, 11_500_000, 22_500_000, NODES - 1};

    private final List<Extent> extents = new ArrayList<>();

    private MemorySegment add(FileChannel channel, Arena arena, Section section, long length) throws IOException {
        Extent extent = new Extent(
                section.id,
                true,
                extents.isEmpty() ? Header.PAGE : extents.getLast().end(),
                length,
                0);
        extents.add(extent);
        return channel.map(FileChannel.MapMode.READ_WRITE, extent.offset(), extent.end() - extent.offset(), arena);
    }

    private void addSmall(FileChannel channel, Arena arena, Section section, long length, Consumer<MemorySegment> fill)
            throws IOException {
        MemorySegment padded = add(channel, arena, section, length);
        fill.accept(padded);
        Extent extent = extents.removeLast();
        extents.add(new Extent(extent.id(), true, extent.offset(), length, Extent.checksumOf(padded)));
    }

    @Test
    void everyOffsetIsRightPastFourGibibytes(@TempDir Path folder) throws IOException {
        Path path = folder.resolve("sparse.mag");
        try (FileChannel channel = FileChannel.open(
                        path,
                        StandardOpenOption.CREATE_NEW,
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.SPARSE);
                Arena arena = Arena.ofConfined()) {
            VectorTable vectors = new VectorTable(
                    add(channel, arena, Section.VECTORS, VectorTable.bytes(NODES, DIMENSION)), null, DIMENSION);
            NodeTable nodes = new NodeTable(add(channel, arena, Section.NODE_ROWS, NodeTable.bytes(NODES)), null);
            CodeTable codes = new CodeTable(
                    add(channel, arena, Section.CODES, CodeTable.bytes(NODES, DIMENSION)), NODES, DIMENSION);
            EdgeTable edges = new EdgeTable(add(channel, arena, Section.EDGES, EdgeTable.bytes(NODES, 48)), 32, 16);
            double[] ones = vectors.newPoint();
            Arrays.fill(ones, 0, DIMENSION, 1);
            for (int i = 0; i < USED.length; i++) {
                float[] vector = new float[DIMENSION];
                vector[DIMENSION - 1] = i + 1f;
                vectors.write(USED[i], vector);
                nodes.setRow(USED[i], USED[i]);
                double[] point = vectors.newPoint();
                Points.widen(vector, point);
                codes.write(USED[i], point, ones);
                edges.writeEuclidean(USED[i], 0, new int[] {USED[(i + 1) % USED.length]}, 1);
                edges.writeDominators(USED[i], new int[0], 0);
            }
            addSmall(
                    channel,
                    arena,
                    Section.SPACE,
                    Space.bytes(DIMENSION),
                    section -> new Space(vectors.newPoint(), ones, 1, 1).write(section, DIMENSION));
            addSmall(channel, arena, Section.ENTRIES, Integer.BYTES, new EntryPoints(new int[] {0})::write);
            Curve curve = new Curve(
                    new Route(16, 32, 0, 1),
                    List.of(new Curve.Rung(1, 1, Collections.nCopies(Curve.DEPTHS.size(), 1f))));
            byte[] calibration = new Calibration(false, 1, 0, List.of(curve)).encode();
            addSmall(
                    channel,
                    arena,
                    Section.CALIBRATION,
                    calibration.length,
                    section -> section.copyFrom(MemorySegment.ofArray(calibration)));
            channel.write(
                    new Header(new Shape(Metric.DOT, DIMENSION, NODES, NODES, 32, 16, 2, true, USED.length, 0), extents)
                            .encode(),
                    0);
        }
        try (MagIndex index = MagIndex.open(path)) {
            assertThat(List.of("vectors", "codes", "edges"))
                    .allMatch(section -> index.info().sectionBytes().get(section) > 1L << 32);
            float[] query = index.vector(0);
            assertThat(index.search(query, 5, SearchOptions.ef(5)))
                    .hasToString("[23999999=6.0, 22500000=5.0, 11500000=4.0, 6000000=3.0, 3000000=2.0]");
            assertThat(index.search(query, 1, SearchOptions.exact().allowing(Ids.of(6_000_000, 22_500_000))))
                    .hasToString("[22500000=5.0]");
        }
    }
}
