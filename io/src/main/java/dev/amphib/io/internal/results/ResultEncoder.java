package dev.amphib.io.internal.results;

import dev.amphib.Hits;
import java.io.IOException;
import java.util.List;

/** One form of results. */
public interface ResultEncoder {
    List<String> COLUMNS = List.of("query", "rank", "id", "score");

    void start() throws IOException;

    void write(int query, Hits hits) throws IOException;

    void flush() throws IOException;
}
