package dev.amphib.io.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.Source;
import dev.amphib.io.internal.source.Spool;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** Cells of any length, kept off the heap to be read in another order. */
public final class CellSpool {
    private final Spool text;
    private final Spool ends;
    private MemorySegment mappedText = MemorySegment.NULL;
    private MemorySegment mappedEnds = MemorySegment.NULL;

    public CellSpool(Source source) throws IOException {
        this.text = source.spool();
        this.ends = source.spool();
        ends.room(Long.BYTES).putLong(0);
    }

    public void add(String cell) throws IOException {
        byte[] bytes = cell.getBytes(UTF_8);
        text.put(bytes);
        ends.room(Long.BYTES).putLong(text.size());
    }

    public long size() {
        return ends.size() / Long.BYTES - 1;
    }

    /** Ends the adding, and allows the getting. */
    public void finish() throws IOException {
        mappedText = text.map();
        mappedEnds = ends.map();
    }

    public String get(long position) {
        long start = mappedEnds.getAtIndex(Element.LONG, position);
        long end = mappedEnds.getAtIndex(Element.LONG, position + 1);
        return new String(mappedText.asSlice(start, end - start).toArray(ValueLayout.JAVA_BYTE), UTF_8);
    }
}
