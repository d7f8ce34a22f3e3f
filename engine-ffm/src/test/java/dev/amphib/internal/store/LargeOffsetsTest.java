package dev.amphib.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.Metric;
import dev.amphib.SearchOptions;
import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.CoordinateSample;
import dev.amphib.internal.codec.Quantiser;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.Spread;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.store.table.PackedEdges;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.paging.Paging;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A sparse file of 24 million nodes, in which a few far-apart nodes have data. Every big section passes 4 GiB. */
class LargeOffsetsTest {
    private static final int NODES = 24_000_000;
    private static final int DIMENSION = 184;
    private static final int CODE_BYTES = 192;
    private static final long EDGES_PER_NODE = 62;
    private static final int[] USED = {0, 3_000_000, 6_000_000, 11_500_000, 22_500_000, NODES - 1};

    /** One group, of one cell. */
    private static final int ENTRIES = 2;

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

    private void addSmall(FileChannel channel, Arena arena, Section section, byte[] content) throws IOException {
        addSmall(channel, arena, section, content.length, into -> into.copyFrom(MemorySegment.ofArray(content)));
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
                    add(channel, arena, Section.VECTORS, VectorTable.bytes(NODES, DIMENSION, null)),
                    null,
                    DIMENSION,
                    null);
            NodeTable nodes = new NodeTable(add(channel, arena, Section.NODE_ROWS, NodeTable.bytes(NODES)), null);
            Random random = new Random(1);
            float[] firstAxis = new float[DIMENSION];
            firstAxis[0] = 1;
            Quantiser quantiser = Quantiser.fit(
                    new CoordinateSample(
                            new Basis(DIMENSION, new float[][] {firstAxis}, true),
                            64,
                            _ -> random.doubles(vectors.newPoint().length, -1, 1)
                                    .toArray(),
                            List.of()),
                    4,
                    CODE_BYTES);
            Codes codes = new Codes(
                    quantiser.book(),
                    add(channel, arena, Section.CODES, Codes.bytes(NODES + ENTRIES, CODE_BYTES)),
                    add(channel, arena, Section.CODE_FACTORS, Codes.factorBytes(NODES + ENTRIES)));
            PackedEdges edges = new PackedEdges(
                    add(channel, arena, Section.EDGE_STARTS, PackedEdges.startBytes(NODES)),
                    add(channel, arena, Section.EDGES, PackedEdges.bytes(NODES, NODES * EDGES_PER_NODE)),
                    48,
                    16,
                    Paging.NONE);
            for (int i = 0; i < USED.length; i++) {
                float[] vector = new float[DIMENSION];
                vector[DIMENSION - 1] = i + 1f;
                vectors.write(USED[i], vector);
                nodes.setRow(USED[i], USED[i]);
                double[] point = vectors.newPoint();
                Points.widen(vector, point);
                float[] coordinates = new float[quantiser.book().basis().coordinates()];
                quantiser.book().basis().newProjector().project(point, coordinates);
                quantiser.encode(coordinates, Points.dot(point, point), codes, USED[i]);
                edges.write(USED[i], USED[i] * EDGES_PER_NODE, new int[] {USED[(i + 1) % USED.length]}, 0, 1);
            }
            addSmall(
                    channel,
                    arena,
                    Section.SPACE,
                    SpaceSection.bytes(DIMENSION, 0),
                    section -> SpaceSection.write(Space.identity(DIMENSION), DIMENSION, section));
            addSmall(channel, arena, Section.CELLS, CellTable.bytes(ENTRIES, 0), section -> {
                CellTable cells = CellTable.create(section, 1, ENTRIES, new Spread(new float[0], 1), true);
                cells.setRun(0, 1, 1, 0);
                cells.setRun(1, 0, 1, 0);
            });
            addSmall(channel, arena, Section.CODEBOOK, CodebookSection.encode(quantiser.book(), null));
            addSmall(
                    channel,
                    arena,
                    Section.CALIBRATION,
                    CalibrationSection.encode(new Calibration(false, 1, new float[Calibration.LENGTH])));
            channel.write(
                    new Header(
                                    Header.VERSION,
                                    new Shape(
                                            Metric.DOT,
                                            DIMENSION,
                                            NODES,
                                            NODES,
                                            48,
                                            16,
                                            2,
                                            true,
                                            null,
                                            NODES * EDGES_PER_NODE,
                                            0),
                                    extents)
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
