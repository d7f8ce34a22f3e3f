package dev.amphib.io.internal.text;

import java.util.List;

/** The cells of one record of a table, and the line that it starts on. */
public record Row(long line, List<String> cells) {
    /** A cell, or "" past the end. */
    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    /** The number of cells up to the last that is not empty. */
    int width() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }

    /** How many numbers the row holds, counting those in lists. */
    public int numbers() {
        return cells.stream().mapToInt(Row::numbersIn).sum();
    }

    /** How many cells hold words. */
    int texts() {
        return (int) cells.stream()
                .filter(cell -> numbersIn(cell) == 0 && !Numbers.isMissing(cell))
                .count();
    }

    /** The length of the longest list in a cell, or 0. */
    int longestList() {
        return cells.stream()
                .filter(cell -> !Numbers.isMeantAsNumber(cell))
                .mapToInt(Row::numbersIn)
                .max()
                .orElse(0);
    }

    private static int numbersIn(String cell) {
        if (Numbers.isMeantAsNumber(cell)) {
            return 1;
        }
        return Math.max(0, Numbers.lengthOf(cell));
    }

    boolean isComment() {
        return cell(0).startsWith("#") && !Numbers.isMissing(cell(0));
    }
}
