package dev.amphib.internal.store;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;

/** The parts of an index file. An id is never reused. */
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
    /** The same, for a reader that knows no codes with a long head. */
    HAS_LONG_HEAD(21),
    ENTRY_CODES(22),
    /** Required, as the calibration counts on it. */
    HUBS(23);

    final int id;

    Section(int id) {
        this.id = id;
    }

    /** A file of format 1 keeps its own calibration, for readers that know no other. */
    static Section stopRulesIn(int version) {
        return version == 1 ? STOP_RULES : CALIBRATION;
    }

    /** Whether a reader that does not know the section must refuse the file. */
    boolean isRequired() {
        return this != STOP_RULES && this != PAGE_CHECKSUMS && this != ENTRY_CODES;
    }

    /** Sections are warmed from the lowest rank: a query reads hundreds of edges' and codes' pages, but only dozens of vectors'. */
    static int warmingRank(int id) {
        int rank = Stream.of(ENTRY_CODES, HUBS, EDGE_STARTS, CODES, EDGES, NODE_ROWS)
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
