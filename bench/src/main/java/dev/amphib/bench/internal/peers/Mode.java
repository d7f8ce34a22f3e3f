package dev.amphib.bench.internal.peers;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A way to search a library's graph other than its plain one. The graph is built once, for all modes. */
public enum Mode {
    BY_TARGET("Amphib", "by target", AmphibEngine::byTarget),
    SEVEN_BITS("Lucene", "7-bit", graph -> new LuceneQuantisedEngine(7, graph)),
    FOUR_BITS("Lucene", "4-bit", graph -> new LuceneQuantisedEngine(4, graph)),
    ONE_BIT("Lucene", "1-bit", graph -> new LuceneQuantisedEngine(1, graph)),
    PRODUCT("JVector", "PQ", graph -> new JVectorQuantisedEngine(4, false, graph)),
    FUSED_PRODUCT("JVector", "fused PQ", graph -> new JVectorQuantisedEngine(4, true, graph));

    private interface Maker {
        Engine on(Path graph);
    }

    private final String library;
    private final String label;

    @SuppressWarnings("ImmutableEnumChecker") // Holds no state.
    private final Maker maker;

    Mode(String library, String label, Maker maker) {
        this.library = library;
        this.label = label;
        this.maker = maker;
    }

    public static List<Mode> of(String library) {
        return Arrays.stream(values())
                .filter(mode -> mode.library.equals(library))
                .toList();
    }

    public String label() {
        return label;
    }

    /** Where this mode keeps what it adds to a graph. */
    Path beside(Path graph) {
        return Path.of(graph + "." + name().toLowerCase(Locale.ROOT));
    }

    Engine on(Path graph) {
        return maker.on(graph);
    }
}
