package dev.amphib.internal.monitor;

/** How far the merges have got. */
public record Backlog(int segments, int underWay, int due) {
    public static final Backlog ONE_FILE = new Backlog(1, 0, 0);
    public static final Backlog CLOSED = new Backlog(0, 0, 0);
}
