package dev.amphib.internal.search.collect;

import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.internal.codec.kernel.Selection;
import dev.amphib.internal.util.math.Keys;
import org.agrona.collections.IntHashSet;

/**
 * The k best rows by exact score, and then by their {@link Ties}. Rows gather unsorted, and the worse part is shed
 * whenever the buffer fills.
 */
public final class TopK implements ScoreSink {
    private static final int MIN_SPARE = 32;
    private static final int INSERTION_RUN = 16;

    /** Up to this many rows, comparing each with every other is faster than sorting. */
    private static final int RANKED = 512;

    private final Selection selection = new Selection();
    private int[] keys = new int[0];
    private int[] ranks = new int[0];
    private int[] unsorted = new int[0];

    private double[] scores = new double[0];
    private int[] rows = new int[0];
    private double[] spareScores = new double[0];
    private int[] spareRows = new int[0];
    private int k;
    private int limit;
    private int size;
    private int sizeWhenTight;
    private double minScore;
    private Ties ties = Ties.BY_ROW;
    private double lastScore;
    private int lastRow;
    private final IntHashSet held = new IntHashSet();

    public void reset(int k) {
        reset(k, Ties.BY_ROW);
    }

    public void reset(int k, Ties ties) {
        this.ties = ties;
        held.clear();
        this.k = k;
        limit = k + Math.max(k, MIN_SPARE);
        if (rows.length < limit) {
            scores = new double[limit];
            rows = new int[limit];
            spareScores = new double[limit / 2];
            spareRows = new int[limit / 2];
            keys = new int[limit + Kernels.SLACK];
            ranks = new int[Math.min(limit, RANKED) + Kernels.SLACK];
            unsorted = ranks.clone();
        }
        size = 0;
        sizeWhenTight = 0;
        minScore = Double.NEGATIVE_INFINITY;
    }

    @Override
    public void offer(int row, double score) {
        if (score >= minScore && (held.isEmpty() || !held.contains(row))) {
            scores[size] = score;
            rows[size++] = row;
            if (size == limit) {
                shed();
            }
        }
    }

    /** From now on, ignores the rows that it holds. */
    void skipRepeats() {
        for (int i = 0; i < size; i++) {
            held.add(rows[i]);
        }
    }

    @Override
    public void foresee(double[] coming, int count) {
        if (count >= limit) {
            cut(coming, count);
        }
    }

    /** Raises the score to beat to just below the k-th of some scores, and returns its key. */
    private int cut(double[] among, int count) {
        if (keys.length < count + Kernels.SLACK) {
            keys = new int[2 * count + Kernels.SLACK];
        }
        for (int i = 0; i < count; i++) {
            keys[i] = Keys.of((float) among[i]);
        }
        Kernels.WALKS.pad(keys, count);
        int bound = selection.bound(keys, count, k);
        minScore = Math.max(minScore, Math.nextDown(Keys.score(bound)));
        return bound;
    }

    /** Makes room, by a cut in float32 if that drops enough, and otherwise by sorting. */
    private void shed() {
        int bound = cut(scores, size);
        int kept = 0;
        for (int i = 0; i < size; i++) {
            scores[kept] = scores[i];
            rows[kept] = rows[i];
            kept += Keys.reaches(keys[i], bound);
        }
        size = kept;
        if (2 * size > limit + k) {
            keepBest();
            minScore = scores[k - 1];
        }
        sizeWhenTight = size;
    }

    /** Sorts the rows and keeps k. */
    public void keepBest() {
        sort(0, size);
        size = Math.min(size, k);
    }

    /**
     * Keeps k, and replaces each score by its float32 value. Scores that become equal can be put in the order of ties, unless they
     * lie outside float32's range, where all would.
     */
    public void keepBestRounded(boolean asDistances, boolean tiesIfRoundedAlike) {
        if (size <= RANKED && placeByRank(asDistances)) {
            return;
        }
        keepBest();
        if (size > 0) {
            noteLast(size - 1);
        }
        for (int i = 0; i < size; i++) {
            float rounded = rounded(scores[i], asDistances);
            boolean isInRange = Float.isFinite(rounded) && Math.abs(rounded) >= Float.MIN_NORMAL;
            scores[i] = isInRange ? rounded : unsquared(scores[i], asDistances);
        }
        sort(0, tiesIfRoundedAlike ? size : 0);
    }

    private static float rounded(double score, boolean asDistance) {
        return (float) unsquared(score, asDistance) + 0f;
    }

    private static double unsquared(double score, boolean asDistance) {
        return asDistance ? -Math.sqrt(-score) : score;
    }

    /** Counts the scores above each, which takes no branch. Does nothing, and returns false, if two round alike. */
    private boolean placeByRank(boolean asDistances) {
        for (int i = 0; i < size; i++) {
            keys[i] = Keys.of(rounded(scores[i], asDistances));
        }
        Kernels.WALKS.pad(keys, size);
        Kernels.WALKS.rank(keys, size, ranks);
        int sum = 0;
        int last = 0;
        for (int i = 0; i < size; i++) {
            sum += ranks[i];
            last = ranks[i] == Math.min(size, k) - 1 ? i : last;
        }
        if (sum != size * (size - 1) / 2) {
            return false;
        }
        noteLast(last);
        System.arraycopy(rows, 0, unsorted, 0, size);
        for (int i = 0; i < size; i++) {
            rows[ranks[i]] = unsorted[i];
            scores[ranks[i]] = Keys.score(keys[i]);
        }
        size = Math.min(size, k);
        return true;
    }

    /** Raises the score to beat to just below the k-th row so far, and returns it. */
    @Override
    public double tighten() {
        if (size >= k && size > sizeWhenTight) {
            shed();
        }
        return minScore;
    }

    @Override
    public double minScore() {
        return minScore;
    }

    private void noteLast(int place) {
        lastScore = scores[place];
        lastRow = rows[place];
    }

    /** The worst row that {@link #keepBestRounded} kept. */
    public int lastRow() {
        return lastRow;
    }

    /** Its score before the rounding. */
    public double lastScore() {
        return lastScore;
    }

    /** Of sorted rows, drops the first few and keeps so many of the others. */
    void keepRange(int from, int count) {
        size -= from;
        k = count;
        System.arraycopy(scores, from, scores, 0, size);
        System.arraycopy(rows, from, rows, 0, size);
    }

    public void dropBelow(double lowest) {
        while (size > 0 && scores[size - 1] < lowest) {
            size--;
        }
    }

    public int size() {
        return size;
    }

    public int row(int rank) {
        return rows[rank];
    }

    public double score(int rank) {
        return scores[rank];
    }

    private boolean beats(double score, int row, int other) {
        return score > scores[other] || (score == scores[other] && ties.compare(row, rows[other]) < 0);
    }

    private void sort(int from, int to) {
        if (to - from <= INSERTION_RUN) {
            insertionSort(from, to);
            return;
        }
        int middle = (from + to) >>> 1;
        sort(from, middle);
        sort(middle, to);
        if (beats(scores[middle], rows[middle], middle - 1)) {
            merge(from, middle, to);
        }
    }

    private void insertionSort(int from, int to) {
        for (int i = from + 1; i < to; i++) {
            double score = scores[i];
            int row = rows[i];
            int at = i;
            for (; at > from && beats(score, row, at - 1); at--) {
                scores[at] = scores[at - 1];
                rows[at] = rows[at - 1];
            }
            scores[at] = score;
            rows[at] = row;
        }
    }

    private void merge(int from, int middle, int to) {
        int count = middle - from;
        System.arraycopy(scores, from, spareScores, 0, count);
        System.arraycopy(rows, from, spareRows, 0, count);
        for (int left = 0, right = middle, at = from; left < count; at++) {
            if (right == to || beats(spareScores[left], spareRows[left], right)) {
                scores[at] = spareScores[left];
                rows[at] = spareRows[left++];
            } else {
                scores[at] = scores[right];
                rows[at] = rows[right++];
            }
        }
    }
}
