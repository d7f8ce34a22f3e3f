package dev.amphib.internal.monitor;

import jdk.jfr.Description;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;

/** The events of flushes, merges, stalls and swaps. Their names and fields are output that users' tools read. */
final class SpanEvents {
    private SpanEvents() {}

    @Name("dev.amphib.Flush")
    @Label("Flush")
    @Description("A catalogue's buffer became a segment")
    @StackTrace(false)
    static final class Flush extends SpanEvent {}

    @Name("dev.amphib.Merge")
    @Label("Merge")
    @Description("Segments of a catalogue were built again as one")
    @StackTrace(false)
    static final class Merge extends SpanEvent {}

    @Name("dev.amphib.WriteStall")
    @Label("Write Stall")
    @Description("A write waited for merges to make room")
    static final class Stall extends SpanEvent {}

    @Name("dev.amphib.Swap")
    @Label("Swap")
    @Description("A live index verified another file, and moved to it")
    static final class Swap extends SpanEvent {}

    static Span start(Span.Kind kind) {
        SpanEvent event = switch (kind) {
            case FLUSH -> new Flush();
            case MERGE -> new Merge();
            case STALL -> new Stall();
            case SWAP -> new Swap();
        };
        event.begin();
        return event;
    }
}
