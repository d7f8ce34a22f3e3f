package dev.amphib.internal.util;

import java.util.Arrays;
import java.util.stream.IntStream;

/** An immutable set of rows, such as the deleted ones. A change copies only the pages of the bitmap that it touches. */
public final class Bitmap {
    public static final Bitmap NONE = new Bitmap(new long[0][], 0);

    private static final int PAGE_SHIFT = 13;
    private static final int PAGE_WORDS = (1 << PAGE_SHIFT) / Long.SIZE;
    private static final long[] EMPTY = new long[PAGE_WORDS];

    private final long[][] pages;
    private final int count;

    private Bitmap(long[][] pages, int count) {
        this.pages = pages;
        this.count = count;
    }

    public int count() {
        return count;
    }

    public boolean contains(int row) {
        return contains(pages, row);
    }

    private static boolean contains(long[][] pages, int row) {
        return row >>> PAGE_SHIFT < pages.length
                && (pages[row >>> PAGE_SHIFT][row >>> 6 & (PAGE_WORDS - 1)] >>> row & 1) != 0;
    }

    /** Moves the rows that it lacks to the front, and returns how many there are. */
    public int keepOthers(int[] rows, int size) {
        int kept = 0;
        for (int i = 0; i < size; i++) {
            int row = rows[i];
            rows[kept] = row;
            kept += 1 - (int) (word(row >>> 6) >>> row & 1);
        }
        return kept;
    }

    /** The bits of 64 rows. */
    public long word(int index) {
        return index / PAGE_WORDS < pages.length ? pages[index / PAGE_WORDS][index % PAGE_WORDS] : 0;
    }

    /** The rows that an earlier state of this set lacked. */
    public IntStream since(Bitmap earlier) {
        return IntStream.range(0, pages.length * PAGE_WORDS).mapMulti((index, rows) -> {
            for (long bits = word(index) & ~earlier.word(index); bits != 0; bits &= bits - 1) {
                rows.accept(index * Long.SIZE + Long.numberOfTrailingZeros(bits));
            }
        });
    }

    public IntStream stream() {
        return since(NONE);
    }

    public Editor edit() {
        return new Editor(this);
    }

    /** Makes the next state. */
    @SuppressWarnings("ReferenceEquality") // An array that is still shared must be copied.
    public static final class Editor {
        private Bitmap base;
        private long[][] pages;
        private int count;

        private Editor(Bitmap base) {
            this.base = base;
            this.pages = base.pages;
            this.count = base.count;
        }

        public boolean contains(int row) {
            return Bitmap.contains(pages, row);
        }

        public void add(int row) {
            addWord(row >>> 6, 1L << row);
        }

        public void addWord(int index, long bits) {
            int page = index / PAGE_WORDS;
            if (pages == base.pages || page >= pages.length) {
                int length = pages.length;
                pages = Arrays.copyOf(pages, Math.max(length, page + 1));
                Arrays.fill(pages, length, pages.length, EMPTY);
            }
            if (pages[page] == (page < base.pages.length ? base.pages[page] : EMPTY)) {
                pages[page] = pages[page].clone();
            }
            count += Long.bitCount(bits & ~pages[page][index % PAGE_WORDS]);
            pages[page][index % PAGE_WORDS] |= bits;
        }

        public Bitmap finish() {
            base = pages == base.pages ? base : new Bitmap(pages, count);
            return base;
        }
    }
}
