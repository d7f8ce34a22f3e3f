package dev.amphib.internal.catalogue.manifest;

import java.util.ArrayList;
import java.util.List;

/**
 * How far each of a catalogue's latest writers got, the present one last. Copies of a folder share an identity, and this tells one that
 * has fallen behind, or has gone its own way, from one that has every write.
 */
public record History(List<Position> writers) {
    /** That of a catalogue which no writer has named itself in. */
    public static final History UNNAMED = new History(List.of(Position.START));

    static final int MOST_WRITERS = 100;

    /** A writer's log, and how many writes that has. */
    public record Position(long writer, long log, long records) {
        public static final Position START = new Position(0, 0, 0);

        boolean reaches(Position other) {
            return writer == other.writer && (log > other.log || (log == other.log && records >= other.records));
        }
    }

    public Position position() {
        return writers.getLast();
    }

    /** The same, once a writer has got so far. */
    public History advanced(long writer, long log, long records) {
        int end = writers.size() - (position().writer() == writer ? 1 : 0);
        List<Position> next = new ArrayList<>(writers.subList(Math.max(0, end + 1 - MOST_WRITERS), end));
        next.add(new Position(writer, log, records));
        return new History(next);
    }

    /** Whether it has every write up to a position. One from before all that it remembers is taken on trust. */
    boolean includes(Position position) {
        return position.equals(Position.START)
                || (writers.size() == MOST_WRITERS
                        && position.log() < writers.getFirst().log())
                || writers.stream().anyMatch(writer -> writer.reaches(position));
    }
}
