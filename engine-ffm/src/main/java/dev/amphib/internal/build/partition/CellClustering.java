package dev.amphib.internal.build.partition;

import dev.amphib.internal.codec.Sketches;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.Selection;
import dev.amphib.internal.store.table.VectorTable;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.Workers;
import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Divides points into cells of near ones by k-means, and the cells into groups. The time that it takes grows in step with the points. */
public final class CellClustering {
    private static final int SIZE = 128;
    private static final int BRANCHING = 64;

    /** Splitting level by level parts many near points. Rounds of Lloyd's algorithm among so many cells around each mend that. */
    private static final int ROUNDS = 3;

    private static final int AROUND = 96;

    /** Those are the nearest in the nearest groups, which hold so many times as many. */
    private static final int SOUGHT_AMONG = 6;

    /** A search ranks all groups, and the cells of a few. It does least with about so many groups for each cell of one. */
    private static final int GROUPS_PER_CELL = 8;

    private final Clustering cells;
    private final Scratch scratch;
    private final Workers workers;

    private CellClustering(VectorTable points, Scratch scratch, Workers workers) {
        this.cells = new Clustering(points, scratch, workers);
        this.scratch = scratch;
        this.workers = workers;
    }

    /** The result lasts as long as the scratch. */
    public static Cells of(VectorTable points, Scratch scratch, Workers workers) {
        workers.stage("cells", ROUNDS + 1);
        try (Scratch working = new Scratch(scratch.folder())) {
            CellClustering made = new CellClustering(points, working, workers);
            for (int round = 0; round < ROUNDS; round++) {
                made.refine(made.regroup());
            }
            return made.layOut(made.regroup(), scratch);
        }
    }

    /** Splits the cells that are too large, and returns the groups of them all. */
    private Clustering regroup() {
        int count = cells.split(SIZE, BRANCHING).count();
        workers.advance(1);
        int size = (int) Math.ceil(Math.sqrt((double) count / GROUPS_PER_CELL));
        Clustering groups = new Clustering(cells.means(scratch), scratch, workers).split(size, BRANCHING);
        for (int round = 0; round < ROUNDS; round++) {
            VectorTable means = groups.means(scratch);
            groups.reassign(
                    means,
                    Panel.MAX_ROWS,
                    () -> group -> nearest(
                            means,
                            group,
                            means,
                            IntStream.range(0, means.rows()).toArray(),
                            AROUND));
        }
        return groups;
    }

    private void refine(Clustering groups) {
        VectorTable centres = groups.points;
        VectorTable means = groups.means(scratch);
        int[] all = IntStream.range(0, groups.count()).toArray();
        int searched = Math.ceilDiv(SOUGHT_AMONG * AROUND, Math.ceilDiv(cells.count(), groups.count()));
        cells.reassign(centres, AROUND, () -> cell -> {
            int[] others = Arrays.stream(nearest(centres, cell, means, all, searched))
                    .flatMap(group -> IntStream.range(groups.start(group), groups.start(group + 1)))
                    .map(groups::member)
                    .toArray();
            return nearest(centres, cell, centres, others, AROUND);
        });
    }

    /** The nearest few among some rows of a table, to a row of another. */
    private static int[] nearest(VectorTable table, int row, VectorTable others, int[] among, int few) {
        float[] point = new float[Points.padded(table.dimension())];
        float[] scores = new float[among.length + Kernels.SLACK];
        table.read(row, point);
        others.single(point, true, among, among.length, scores);
        int[] keys = new int[among.length + 2 * Kernels.SLACK];
        Kernels.WALKS.appendKeys(scores, among.length, keys, keys, 0);
        int bound = new Selection().bound(keys, among.length, few);
        return IntStream.range(0, among.length)
                .filter(i -> keys[i] >= bound)
                .limit(few)
                .map(i -> among[i])
                .toArray();
    }

    private Cells layOut(Clustering groups, Scratch lasting) {
        Cells laid = new Cells(
                lasting.ints(cells.points.rows()),
                lasting.ints(cells.count() + 1L),
                lasting.ints(cells.count() + 1L),
                lasting.ints(groups.count() + 1L));
        for (int group = 0; group <= groups.count(); group++) {
            laid.groupStarts().set(group, groups.start(group));
        }
        for (int place = 0, node = 0; place < cells.count(); place++) {
            int cell = groups.member(place);
            for (int i = cells.start(cell); i < cells.start(cell + 1); i++) {
                laid.order().set(node++, cells.member(i));
            }
            laid.starts().set(place + 1, node);
            laid.firstBlocks().set(place + 1, laid.firstBlocks().get(place) + Sketches.blocksFor(cells.size(cell)));
        }
        return laid;
    }
}
