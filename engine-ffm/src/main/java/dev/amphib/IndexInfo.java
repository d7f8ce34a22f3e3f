package dev.amphib;

import static dev.amphib.ImmutableSearchOptions.requestOf;

import dev.amphib.internal.codec.Codes;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.Plan;
import dev.amphib.internal.search.Planner;
import dev.amphib.internal.search.filter.Filter;
import dev.amphib.internal.search.filter.RowFilter;
import dev.amphib.internal.store.Header;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.store.column.Columns;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.Graph;
import dev.amphib.internal.store.table.NodeTable;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Limits;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** What an index file says about itself. Immutable, and valid after the index is closed. */
public final class IndexInfo {
    private final IndexFile file;
    private final Header header;
    private final Shape shape;
    private final Calibration calibration;
    private final Graph graph;
    private final boolean hasIds;
    private final Map<String, AttributeType> attributes;

    IndexInfo(IndexFile file) {
        this.file = file;
        this.header = file.header();
        this.shape = header.shape();
        this.calibration = file.calibration();
        this.graph = file.graph();
        this.hasIds = file.ids() != null;
        this.attributes = file.attributeTypes();
    }

    /** The version of the file's format. */
    public int formatVersion() {
        return header.version();
    }

    /** The number of graph nodes: exact copies share one. */
    public int distinctVectors() {
        return shape.nodes();
    }

    /** The most Euclidean edges that a node stores. */
    public int euclideanEdges() {
        return shape.euclideanSlots();
    }

    /** The most dominator edges that a node stores. */
    public int dominatorEdges() {
        return shape.dominatorSlots();
    }

    /** The mean number of Euclidean edges of a node. */
    public double meanEuclideanDegree() {
        return (double) shape.euclideanEdges() / shape.nodes();
    }

    /** The mean number of dominator edges of a node. */
    public double meanDominatorDegree() {
        return (double) shape.dominatorEdges() / shape.nodes();
    }

    /** The pool size that the graph was built with. */
    public int buildPool() {
        return shape.buildPool();
    }

    /** The number of cells, from the best of which searches start. */
    public int entryPoints() {
        CellTable cells = graph.cells();
        return cells == null ? 0 : cells.entries() - cells.groups();
    }

    /** Whether the index stores the user's ids. */
    public boolean hasIds() {
        return hasIds;
    }

    /** Whether every id is a 64-bit integer. Row numbers, which stand in for missing ids, are. */
    public boolean hasIntegerIds() {
        return shape.integerIds();
    }

    /** The name and type of each attribute, in order. */
    public Map<String, AttributeType> attributes() {
        return attributes;
    }

    /** Whether searches walk on compact codes, rather than on the stored vectors. */
    public boolean hasCodes() {
        return graph.codes() != null;
    }

    /** Says, for people, what searches walk on. The wording may change. */
    public String describeCodes() {
        Codes codes = graph.codes();
        return codes == null
                ? storage().name().toLowerCase(Locale.ROOT) + " vectors"
                : codes.book().toString();
    }

    /** How the vectors are kept. */
    public Storage storage() {
        return shape.storage();
    }

    /** Whether calibration used the user's queries, rather than stand-ins. */
    public boolean calibratedOnSample() {
        return calibration.fromSample();
    }

    /** The number of queries that calibration used. */
    public int calibrationQueries() {
        return calibration.queries();
    }

    /** The size of the file. */
    public long fileBytes() {
        return header.fileLength();
    }

    /** The size of each section by name, in file order. */
    public Map<String, Long> sectionBytes() {
        Map<String, Long> sizes = new LinkedHashMap<>();
        header.extents().forEach(extent -> sizes.put(extent.label(), extent.length()));
        return Collections.unmodifiableMap(sizes);
    }

    /** The SIMD width that this JVM searches with, or 0 for scalar code. */
    public int simdBits() {
        return Kernels.VECTOR_BITS;
    }

    /** Says, for people, what a search for a recall at k does. The wording may change. */
    public String describePlan(int k, double recall) {
        RowFilter all = new RowFilter(file).set(Filter.NONE, shape.rows(), Bitmap.NONE, Columns.NONE, NodeTable.NO_ROW);
        int wanted = Math.min(Limits.inRange("k", k, 1, Integer.MAX_VALUE), shape.rows());
        Plan plan =
                new Planner(file).plan(requestOf(SearchOptions.recall(recall)).effort(), wanted, all, 1, false);
        int degree = shape.dominatorSlots() + shape.euclideanSlots();
        return plan != Plan.WALK
                ? "scan"
                : String.format(
                        Locale.ROOT,
                        "%s, by evidence, R %d, alpha %.2f, m 0",
                        plan,
                        degree,
                        (double) shape.dominatorSlots() / degree);
    }

    String describeIds() {
        return !hasIds ? "no ids" : hasIntegerIds() ? "integer ids" : "text ids";
    }

    /** Sums the index up, for people. The wording may change. */
    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%,d vectors of dimension %d, %s, %s, %s, format %d, %,.1f MB",
                shape.rows(),
                shape.dimension(),
                shape.metric(),
                storage(),
                describeIds(),
                formatVersion(),
                fileBytes() / 1e6);
    }
}
