package dev.amphib.internal.build.partition;

import dev.amphib.internal.codec.Basis;
import dev.amphib.internal.codec.CoordinateSample;
import dev.amphib.internal.codec.Sketches;
import dev.amphib.internal.codec.Space;
import dev.amphib.internal.codec.Spread;
import dev.amphib.internal.store.IndexWriter;
import dev.amphib.internal.store.Section;
import dev.amphib.internal.store.table.CellTable;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.IntColumn;
import dev.amphib.internal.util.math.Points;
import dev.amphib.internal.util.math.Sampling;
import java.util.function.IntFunction;

/**
 * The cells of a build, in the order of their groups, from which it writes the {@link CellTable}.
 *
 * @param order the points that were clustered, cell by cell
 * @param starts where each cell starts in that order, and then where the last ends
 * @param firstBlocks the same among the blocks of {@link Sketches}
 * @param groupStarts the same for each group among the cells
 */
public record Cells(IntColumn order, IntColumn starts, IntColumn firstBlocks, IntColumn groupStarts) {
    /** Has the node nearest to a centre stand for it. */
    public static final int NO_CODE = -1;

    public interface Encoder {
        /** Takes an entry's centre and, if it is a cell, its nodes. Returns the number of the centre's code, or {@link #NO_CODE}. */
        int encode(int entry, double[] centre, int from, int to);
    }

    public int groups() {
        return (int) groupStarts.size() - 1;
    }

    public int entries() {
        return groups() + (int) starts.size() - 1;
    }

    public int blocks() {
        return firstBlocks.get(firstBlocks.size() - 1);
    }

    public CellTable newTable(Spread spread, IndexWriter writer) {
        return CellTable.create(
                writer.add(Section.CELLS, CellTable.bytes(entries(), spread.head().length)),
                groups(),
                entries(),
                spread,
                true);
    }

    /** Sets the entries of a group and its cells. Takes the points in the order of the cells. */
    public void describe(int group, VectorTable points, CellTable table, Encoder encoder) {
        int first = groupStarts.get(group);
        int end = groupStarts.get(group + 1);
        table.setRun(group, groups() + first, end - first, 0);
        describe(group, starts.get(first), starts.get(end), points, table, encoder);
        for (int cell = first; cell < end; cell++) {
            table.setRun(
                    groups() + cell, starts.get(cell), starts.get(cell + 1) - starts.get(cell), firstBlocks.get(cell));
            describe(groups() + cell, starts.get(cell), starts.get(cell + 1), points, table, encoder);
        }
    }

    private void describe(int entry, int from, int to, VectorTable points, CellTable table, Encoder encoder) {
        double[] mean = Clustering.mean(points, node -> node, from, to);
        double[] point = points.newPoint();
        double squares = 0;
        double least = Double.POSITIVE_INFINITY;
        int nearest = from;
        for (int node = from; node < to; node++) {
            points.readPoint(node, point);
            double squared = Points.squaredDistance(point, mean);
            squares += squared / (to - from);
            nearest = squared < least ? node : nearest;
            least = Math.min(least, squared);
        }
        int code = encoder.encode(entry, mean, from, entry < groups() ? from : to);
        // The others lie farther from a node than from their mean.
        squares += code == NO_CODE ? least : 0;
        // The best of n normal values lies about the root of 2 ln n deviations out.
        table.setCentre(
                entry, code == NO_CODE ? nearest : code, (float) Math.sqrt(squares * 2 * StrictMath.log(to - from)));
    }

    /** The differences between some nodes and the next in their cells, which spread as the nodes do around their centres. */
    public CoordinateSample residuals(VectorTable points, Basis basis, Space space) {
        int[] nodes = Sampling.even(points.rows(), CoordinateSample.mostPoints(points.dimension()));
        double[] point = points.newPoint();
        double[] next = points.newPoint();
        int[] cell = {0};
        IntFunction<double[]> difference = i -> {
            while (starts.get(cell[0] + 1) <= nodes[i]) {
                cell[0]++;
            }
            points.readPoint(nodes[i], point);
            points.readPoint(nodes[i] + 1 < starts.get(cell[0] + 1) ? nodes[i] + 1 : starts.get(cell[0]), next);
            Points.addScaled(point, next, -1);
            return point;
        };
        return new CoordinateSample(basis, nodes.length, difference, space.wideAxes());
    }
}
