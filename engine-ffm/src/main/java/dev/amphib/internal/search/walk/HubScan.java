package dev.amphib.internal.search.walk;

import dev.amphib.internal.codec.CodeBlocks;
import dev.amphib.internal.codec.Scorer;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.search.collect.Selection;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.store.table.HubLists;
import dev.amphib.internal.util.math.Keys;
import java.util.Arrays;

/**
 * Feeds a walk with the best of the {@link HubLists}. A query's answers often lie in several places that no short path joins, and a
 * scan finds those sooner than hops do. It reads the most promising lists first, and more of them the longer the walk goes on.
 */
public final class HubScan {
    /** Hubs are no help with answers that a filter has moved this many times deeper than k. */
    static final double REACH = 4;

    /** Before the first hop it reads as many hubs as there are lists, and then so many for each node that the walk scores. */
    private static final double ROWS_PER_NODE = 2;

    /** It reads on only when that would add this share to what it has read. */
    private static final double LEAST_GROWTH = 0.5;

    /** The hubs that the walk is given after each reading. */
    private static final int OFFERED = 32;

    private static final int LEAST_ALLOWANCE_PER_LIST = 3;

    private static final int ROWS = CodeBlocks.ROWS;

    private final HubLists hubs;
    private final CodeBlocks.Scanner scanner;
    private final BeamSearch search;
    private final Selection selection = new Selection();

    /** The keys of the lists and of the rows that have been read. Those that have been taken are struck out. */
    private final int[] listKeys;

    private int[] rowKeys = {};
    private int[] blocks;
    private int[] taken = {};
    private int blocksRead;
    private int k;
    private boolean isCurtailed;

    /** Takes a scorer of the graph's codes. */
    HubScan(HubLists hubs, Scorer scorer, BeamSearch search) {
        this.hubs = hubs;
        this.scanner = hubs.codes().new Scanner(scorer);
        this.search = search;
        this.listKeys = new int[hubs.start(0) * ROWS + Kernels.SLACK];
        this.blocks = new int[hubs.start(0)];
    }

    /** About the most rows that are read beside a walk of so many scores. */
    public static double mostRows(HubLists hubs, double walked) {
        return Math.min(hubs.rows(), 2 * hubs.lists() + ROWS_PER_NODE * walked);
    }

    /** Ranks the lists for the query that the scorer is aimed at. Returns false, having done nothing, if the walk cannot afford it. */
    boolean start(int k) {
        isCurtailed = search.allowance() < (long) LEAST_ALLOWANCE_PER_LIST * hubs.lists();
        if (isCurtailed) {
            return false;
        }
        for (int block = 0; block < hubs.start(0); block++) {
            blocks[block] = block;
        }
        hubs.requireCentroids();
        scanner.aim();
        scanner.rank(blocks, 0, hubs.start(0), listKeys);
        Kernels.WALKS.pad(listKeys, hubs.lists());
        search.countScanned(hubs.lists());
        blocksRead = 0;
        this.k = k;
        return true;
    }

    /** Reads the lists that are due, and offers the walk the best hubs that it has not yet been given. */
    void feed() {
        int read = blocksRead * ROWS;
        // A walk for many results is long even when it starts in the right place.
        double rowsPerNode = ROWS_PER_NODE * StopRule.LEAST_BEAM / Anms.beamWidth(k);
        double wanted = hubs.lists() + rowsPerNode * search.walked() - read;
        if (isCurtailed || wanted < LEAST_GROWTH * read || blocksRead == hubs.start(hubs.lists()) - hubs.start(0)) {
            return;
        }
        if (read > 0 && search.beam().isFiltered() && search.depthOver(k) > REACH) {
            return;
        }
        read(take(listKeys, hubs.lists(), (int) Math.ceil(wanted * hubs.lists() / hubs.rows())));
        int count = take(rowKeys, blocksRead * ROWS, OFFERED);
        for (int i = 0; i < count; i++) {
            taken[i] = blocks[taken[i] / ROWS] * ROWS + taken[i] % ROWS;
        }
        hubs.toNodes(taken, count);
        search.offer(taken, count);
    }

    /** Whether the walk's allowance has ended its reading. */
    boolean isCurtailed() {
        return isCurtailed;
    }

    private int take(int[] keys, int size, int wanted) {
        if (taken.length < size + Kernels.SLACK) {
            taken = new int[2 * size + Kernels.SLACK];
        }
        return selection.take(keys, size, wanted, Keys.NONE + 1, taken);
    }

    /** Ranks the rows of the lists that have just been taken, with at most two thirds of the walk's allowance. */
    private void read(int lists) {
        int from = blocksRead;
        long most = from + search.allowance() / 3 * 2 / ROWS;
        for (int i = 0; i < lists; i++) {
            for (int block = hubs.start(taken[i]); block < hubs.start(taken[i] + 1); block++) {
                if (blocksRead == blocks.length) {
                    blocks = Arrays.copyOf(blocks, 2 * blocksRead);
                }
                blocks[blocksRead++] = block;
            }
        }
        isCurtailed = blocksRead > most;
        blocksRead = (int) Math.min(blocksRead, most);
        if (rowKeys.length < blocks.length * ROWS + Kernels.SLACK) {
            rowKeys = Arrays.copyOf(rowKeys, blocks.length * ROWS + Kernels.SLACK);
        }
        hubs.require(blocks, from, blocksRead);
        scanner.rank(blocks, from, blocksRead, rowKeys);
        Kernels.WALKS.pad(rowKeys, blocksRead * ROWS);
        search.countScanned((blocksRead - from) * ROWS);
    }
}
