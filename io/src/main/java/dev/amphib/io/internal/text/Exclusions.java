package dev.amphib.io.internal.text;

import dev.amphib.Ids;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.IdSpool;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Spool;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Pairs of a query number and an id. Each query's pairs are chained off the heap, so they may come in any order. */
public final class Exclusions {
    private final Source source;
    private final int queries;
    private final IdSpool spool;
    private final Spool links;
    private final Ids ids;

    /** For each query its last pair, and for each pair the one before it; as positions + 1, with 0 for none. */
    private final MemorySegment lasts;

    private final MemorySegment previous;
    private int count;

    public Exclusions(Source source, int queries) throws IOException {
        this.source = source;
        this.queries = queries;
        this.spool = new IdSpool(source, "line");
        this.links = source.spool();
        this.lasts = source.spool().zeros((long) queries * Integer.BYTES).map();
        PairLines.read(source, this::add);
        this.ids = spool.finish();
        this.previous = links.map();
    }

    private void add(long line, long query, String id) {
        if (query < 0 || query >= queries) {
            throw source.fault(
                    "line " + line + " names query " + query + ", but the queries run from 0 to " + (queries - 1));
        }
        spool.add(id, line);
        links.room(Integer.BYTES).putInt(lasts.getAtIndex(Element.INT, query));
        lasts.setAtIndex(Element.INT, query, ++count);
    }

    public Ids all() {
        return ids;
    }

    public Ids of(int query) {
        try {
            List<String> excluded = new ArrayList<>();
            for (int at = lasts.getAtIndex(Element.INT, Objects.checkIndex(query, queries));
                    at > 0;
                    at = previous.getAtIndex(Element.INT, at - 1L)) {
                excluded.add(ids.get(at - 1));
            }
            return Ids.of(excluded);
        } catch (IllegalStateException e) {
            throw source.explain(e);
        }
    }
}
