package dev.amphib;

import dev.amphib.internal.catalogue.CatalogueRepair;
import java.util.List;

/** What {@link Catalogue#repair} saved and lost. Immutable. */
public final class RepairReport {
    private final CatalogueRepair.Outcome outcome;

    RepairReport(CatalogueRepair.Outcome outcome) {
        this.outcome = outcome;
    }

    /** The number of items in the new catalogue. */
    public long savedItems() {
        return outcome.saved();
    }

    /** The number of items that are known to be lost. A lost part of the log may have held more. */
    public long lostItems() {
        return outcome.lost();
    }

    /** The ids of the lost items, as far as they can be read, and at most 10,000. */
    public List<String> lostIds() {
        return outcome.lostIds();
    }

    /** Whether the new catalogue holds every item as it was last written. */
    public boolean isComplete() {
        return outcome.lost() == 0 && !outcome.lostWrites();
    }

    /** A sentence for each piece of damage, and what became of it. The wording may change. */
    public List<String> findings() {
        return outcome.findings();
    }

    /** Sums the repair up, for people. The wording may change. */
    @Override
    public String toString() {
        return "saved " + savedItems() + " items; "
                + (isComplete()
                        ? "nothing was lost"
                        : "lost " + lostItems() + " items"
                                + (outcome.lostWrites() ? ", and writes whose items are unknown" : ""));
    }
}
