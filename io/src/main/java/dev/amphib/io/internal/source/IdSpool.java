package dev.amphib.io.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.Ids;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** Collects ids in scratch files: their text, and for each a pair of longs, where it ends and its place in the input. */
public final class IdSpool {
    private final Source source;
    private final String unit;
    private final Spool text;
    private final Spool index;
    private int size;

    public IdSpool(Source source, String unit) throws IOException {
        this.source = source;
        this.unit = unit;
        this.text = source.spool();
        this.index = source.spool();
    }

    public void add(String id, long place) {
        byte[] bytes = id.getBytes(UTF_8);
        if (bytes.length == 0) {
            throw source.fault(unit + " " + place + " has an empty id");
        }
        if (bytes.length > Source.MAX_ID_BYTES) {
            throw source.fault(unit + " " + place + " has an id of " + bytes.length + " bytes; the limit is "
                    + Source.MAX_ID_BYTES);
        }
        source.checkShape(++size, 1);
        text.room(bytes.length).put(bytes);
        index.room(2 * Long.BYTES).putLong(text.size()).putLong(place);
    }

    int size() {
        return size;
    }

    public Ids finish() throws IOException {
        return new Mapped(source, unit, text.map(), index.map(), size);
    }

    private record Mapped(Source source, String unit, MemorySegment text, MemorySegment index, int size)
            implements Ids {
        @Override
        public String get(int position) {
            try {
                long start = position == 0 ? 0 : index.getAtIndex(Element.LONG, 2L * position - 2);
                long end = index.getAtIndex(Element.LONG, 2L * position);
                return new String(text.asSlice(start, end - start).toArray(ValueLayout.JAVA_BYTE), UTF_8);
            } catch (IllegalStateException e) {
                throw source.explain(e);
            }
        }

        @Override
        public String name() {
            return source.name();
        }

        @Override
        public String placeOf(int position) {
            return unit + " " + index.getAtIndex(Element.LONG, 2L * position + 1);
        }
    }
}
