package dev.amphib.tools.internal.measure;

import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;

/** The fastest way for one thread to search. Its hits may last only until its next search. */
public interface Search {
    Hits run(float[] query, int k, SearchOptions options);

    static Search of(Searchable index) {
        return index instanceof MagIndex file ? file.searcher()::search : index::search;
    }
}
