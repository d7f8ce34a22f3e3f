package dev.amphib.internal.store.table;

import static dev.amphib.internal.util.math.LittleEndian.INT;

import dev.amphib.internal.codec.CodeBlocks;
import dev.amphib.internal.codec.Codebook;
import dev.amphib.internal.util.Limits;
import dev.amphib.internal.util.Scratch;
import dev.amphib.internal.util.paging.Pages;
import dev.amphib.internal.util.paging.Paging;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * An inverted file over the hubs, which are the nodes that are most often some vector's best answer. Each list has a centroid, and
 * its hubs' codes lie side by side, so reading one costs a small part of what a walk pays for a node.
 *
 * <pre>
 * {@link CodeBlocks}:  the centroids, and then each list from the start of a block. Spare rows are zeros
 * int32:  each row's node, or 0 | each list's first block, and the end of the last | the list count
 * </pre>
 */
public final class HubLists {
    private static final int MAX_BLOCKS = 1 << 20;

    private static final int MAX_LISTS = 1 << 14;
    private static final int ROWS = CodeBlocks.ROWS;

    private final MemorySegment section;
    private final CodeBlocks codes;
    private final int[] starts;
    private final MemorySegment nodes;
    private final Pages pages;
    private final Pages nodePages;

    /** Throws a runtime exception if the section is malformed. */
    public HubLists(MemorySegment section, Codebook book, Paging paging) {
        long end = section.byteSize() - Integer.BYTES;
        int lists = Limits.inRange(
                "the count of hub lists", section.get(INT, end), 1, (int) Math.min(MAX_LISTS, end / Integer.BYTES - 1));
        this.starts = section.asSlice(end - (lists + 1L) * Integer.BYTES, (lists + 1L) * Integer.BYTES)
                .toArray(INT);
        for (int list = 0; list <= lists; list++) {
            int least = list == 0 ? blocksFor(lists) : starts[list - 1] + 1;
            Limits.inRange("the start of a hub list", starts[list], least, list == 0 ? least : MAX_BLOCKS);
        }
        if (section.byteSize() != bytes(book, starts)) {
            throw new IllegalArgumentException("the hub lists have the wrong length");
        }
        long codeBytes = (long) starts[lists] * CodeBlocks.blockBytes(book);
        this.section = section;
        this.codes = new CodeBlocks(book, section.asSlice(0, codeBytes));
        this.nodes = section.asSlice(codeBytes, (long) starts[lists] * ROWS * Integer.BYTES);
        this.pages = paging.pagesOf(codes.segment());
        this.nodePages = paging.pagesOf(nodes);
    }

    private static int blocksFor(int rows) {
        return Math.ceilDiv(rows, ROWS);
    }

    private static long bytes(Codebook book, int[] starts) {
        return (long) starts[starts.length - 1] * (CodeBlocks.blockBytes(book) + ROWS * Integer.BYTES)
                + (starts.length + 1L) * Integer.BYTES;
    }

    /** Lays out some lists of nodes, none of them empty. Their codes are left for the caller to fill. */
    public static HubLists in(Scratch scratch, Codebook book, int[][] lists) {
        int[] starts = new int[lists.length + 1];
        Arrays.setAll(starts, list -> blocksFor(list == 0 ? lists.length : lists[list - 1].length));
        Arrays.parallelPrefix(starts, Integer::sum);
        MemorySegment section = scratch.bytes(bytes(book, starts));
        long end = section.byteSize() - Integer.BYTES;
        section.set(INT, end, lists.length);
        MemorySegment.copy(starts, 0, section, INT, end - (long) starts.length * Integer.BYTES, starts.length);
        HubLists hubs = new HubLists(section, book, Paging.NONE);
        for (int list = 0; list < lists.length; list++) {
            MemorySegment.copy(
                    lists[list], 0, hubs.nodes, INT, (long) starts[list] * ROWS * Integer.BYTES, lists[list].length);
        }
        return hubs;
    }

    public MemorySegment section() {
        return section;
    }

    public int lists() {
        return starts.length - 1;
    }

    /** Those of the centroids and the hubs together. */
    public int rows() {
        return starts[lists()] * ROWS;
    }

    /** A list's first block. Its centroid's row is its own number. */
    public int start(int list) {
        return starts[list];
    }

    public int node(int row) {
        return nodes.getAtIndex(INT, row);
    }

    /** Replaces some rows by their nodes. */
    public void toNodes(int[] rows, int count) {
        nodePages.require(rows, count, Integer.BYTES);
        for (int i = 0; i < count; i++) {
            rows[i] = node(rows[i]);
        }
    }

    public CodeBlocks codes() {
        return codes;
    }

    /** Brings in the centroids, if they may be missing. */
    public void requireCentroids() {
        pages.require(0L, starts[0] * CodeBlocks.blockBytes(codes.book()));
    }

    /** Brings in a run of the listed blocks, if they may be missing. */
    public void require(int[] blocks, int from, int to) {
        if (pages.isWatched()) {
            int bytes = CodeBlocks.blockBytes(codes.book());
            pages.requireStrided(blocks, from, to - from, bytes, bytes);
        }
    }
}
