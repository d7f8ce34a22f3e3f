package dev.amphib.internal.search;

/**
 * The k best rows by exact score, a tie going to the lower row. Rows gather unsorted and are merge-sorted when the
 * buffer fills, which is close to linear for the nearly sorted rows that a walk hands over.
 */
public final class TopRows {
    private static final int MIN_SPARE = 32;
    private static final int INSERTION_RUN = 16;

    private double[] scores = new double[0];
    private int[] rows = new int[0];
    private double[] spareScores = new double[0];
    private int[] spareRows = new int[0];
    private int k;
    private int limit;
    private int size;
    private double floor;

    public void reset(int k) {
        this.k = k;
        limit = k + Math.max(k, MIN_SPARE);
        if (rows.length < limit) {
            scores = new double[limit];
            rows = new int[limit];
            spareScores = new double[limit / 2];
            spareRows = new int[limit / 2];
        }
        size = 0;
        floor = Double.NEGATIVE_INFINITY;
    }

    public void offer(int row, double score) {
        if (score >= floor) {
            scores[size] = score;
            rows[size++] = row;
            if (size == limit) {
                keepBest();
                floor = scores[k - 1];
            }
        }
    }

    /** Sorts the rows and keeps k. */
    public void keepBest() {
        sort(0, size);
        size = Math.min(size, k);
    }

    /** Replaces each score by its float32 value. Scores that become equal are put in row order. */
    void roundScores(boolean asDistances) {
        for (int i = 0; i < size; i++) {
            scores[i] = (float) (asDistances ? -Math.sqrt(-scores[i]) : scores[i]);
        }
        sort(0, size);
    }

    void dropBelow(double lowest) {
        while (size > 0 && scores[size - 1] < lowest) {
            size--;
        }
    }

    public int size() {
        return size;
    }

    /** The k that was asked for. */
    public int capacity() {
        return k;
    }

    public int row(int rank) {
        return rows[rank];
    }

    public double score(int rank) {
        return scores[rank];
    }

    private boolean beats(double score, int row, int other) {
        return score > scores[other] || (score == scores[other] && row < rows[other]);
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
