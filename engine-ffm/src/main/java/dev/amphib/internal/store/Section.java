package dev.amphib.internal.store;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;

/** The parts of an index file. An id is never reused, and those of older formats stay so that their files are known. */
public enum Section {
    VECTORS(1),
    INVERSE_NORMS(2),
    ID_ENDS(3),
    ID_TEXT(4),
    ID_TABLE(5),
    COPIES(6),
    NODE_ROWS(7),
    SPACE(8),
    CODES(9),
    EDGES(10),
    ENTRIES(11),
    CALIBRATION(12),
    STOP_RULES(13),
    CODEBOOK(14),
    CODE_FACTORS(15),
    EDGE_STARTS(16),
    ATTRIBUTE_NAMES(17),
    ATTRIBUTE_VALUES(18),
    PAGE_CHECKSUMS(19),
    /** Holds nothing. A reader that knows no attributes of times then says that the file is too new, and not that it is damaged. */
    HAS_TIMES(20),
    /** Only format 2 has these three. */
    HAS_LONG_HEAD(21),
    ENTRY_CODES(22),

    HUBS(23),
    CELLS(24),
    SKETCHES(25);

    final int id;

    Section(int id) {
        this.id = id;
    }

    /** Whether a reader that does not know the section must refuse the file. */
    boolean isRequired() {
        return this != PAGE_CHECKSUMS;
    }

    /** Sections are warmed from the lowest rank: a query reads hundreds of edges' and codes' pages, but only dozens of vectors'. */
    static int warmingRank(int id) {
        int rank = Stream.of(CELLS, SKETCHES, EDGE_STARTS, CODES, EDGES, NODE_ROWS)
                .map(section -> section.id)
                .toList()
                .indexOf(id);
        return rank >= 0 ? rank : id == VECTORS.id ? Integer.MAX_VALUE : Integer.MAX_VALUE - 1;
    }

    static String label(int id) {
        for (Section section : values()) {
            if (section.id == id) {
                return section.name().toLowerCase(Locale.ROOT).replace('_', '-');
            }
        }
        return "unknown-" + id;
    }

    static boolean isKnown(int id) {
        return Arrays.stream(values()).anyMatch(section -> section.id == id);
    }
}
