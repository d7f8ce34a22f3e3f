package dev.amphib.internal.build.graph;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.store.table.AttributeTable;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.Edges;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.IdTable;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.IntColumn;
import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.function.IntFunction;

/** Checks what a build promises, for a file whose checksums are right but whose writer may not have been. */
public final class Invariants {
    private final IndexFile file;
    private final Graph graph;
    private final Shape shape;

    public Invariants(IndexFile file) {
        this.file = file;
        this.graph = file.graph();
        this.shape = file.header().shape();
    }

    /** Checks every byte, and then the invariants. */
    public static void verify(IndexFile file) {
        file.verifyChecksums();
        file.guarded(() -> {
            new Invariants(file).check();
            return file;
        });
    }

    public void check() {
        // Native memory and not a scratch file: a service that verifies may have nowhere to write.
        try (Arena arena = Arena.ofConfined()) {
            IntFunction<IntColumn> columns = count -> new IntColumn(arena.allocate(ValueLayout.JAVA_INT, count));
            checkRows(columns.apply(shape.rows()));
            checkEdges();
            checkCells();
        }
        AttributeTable attributes = file.attributes();
        for (int row = 0; attributes != null && row < shape.rows(); row++) {
            require(attributes.rowOf(attributes.slotOf(row)) == row, "the attributes are misplaced for row", row);
        }
        IdTable ids = file.ids();
        for (int row = 0; ids != null && row < shape.rows(); row++) {
            require(ids.rowOf(ids.id(row)) == row, "the id table cannot find row", row);
        }
    }

    private void checkRows(IntColumn owners) {
        NodeTable nodes = graph.nodes();
        for (int node = 0; node < shape.nodes(); node++) {
            for (int row = nodes.row(node); row != NodeTable.NO_ROW; row = nodes.nextCopy(row)) {
                require(row < shape.rows() && owners.get(row) == 0, "a row is invalid or shared at node", node);
                owners.set(row, 1);
            }
            require(
                    nodes.hasCopies(node) == (nodes.nextCopy(nodes.row(node)) != NodeTable.NO_ROW),
                    "copies are mislabelled at node",
                    node);
        }
        for (int row = 0; row < shape.rows(); row++) {
            require(owners.get(row) == 1, "no node holds row", row);
        }
    }

    private void checkEdges() {

        Edges.Lister lister = graph.edges().newLister();
        int[] targets = new int[shape.dominatorSlots() + shape.euclideanSlots() + Kernels.SLACK];
        for (int node = 0; graph.hasEdges() && node < shape.nodes(); node++) {
            int count = lister.list(node, shape.dominatorSlots(), shape.euclideanSlots(), targets);
            for (int i = 0; i < count; i++) {
                require(isNode(targets[i]), "an edge leaves the graph at node", node);
            }
        }
    }

    /** Groups list the cells in order, and cells the nodes, with no gap. */
    private void checkCells() {
        CellTable cells = graph.cells();
        if (cells == null) {
            return;
        }
        int next = cells.groups();
        for (int entry = 0; entry < cells.entries(); entry++) {
            if (entry == cells.groups()) {
                require(next == cells.entries(), "no group holds cell", next);
                next = 0;
            }
            boolean isInPlace = cells.first(entry) == next || (!cells.coversAll() && isNode(cells.first(entry)));
            require(isInPlace && cells.count(entry) > 0, "a group or cell is out of place at entry", entry);
            next += cells.count(entry);
        }
        require(!cells.coversAll() || next == shape.nodes(), "no cell holds node", next);
        int[] strays = new int[CellTable.MOST_STRAYS];
        Arrays.stream(strays, 0, cells.readStrays(strays))
                .forEach(node -> require(isNode(node), "the strays list no node", node));
    }

    private boolean isNode(int node) {
        return node >= 0 && node < shape.nodes();
    }

    private void require(boolean holds, String fault, int place) {
        if (!holds) {
            throw Faults.corrupt(file.path(), fault + " " + place);
        }
    }
}
