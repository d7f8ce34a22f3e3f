package dev.amphib.internal.search.walk;

/** How often a walk has met each node. */
sealed interface VisitedSet permits DirectVisits, HashedVisits {
    static VisitedSet of(int nodes) {
        VisitedSet direct = DirectVisits.ifAffordable(nodes);
        return direct == null ? new HashedVisits() : direct;
    }

    /** Starts a walk that is expected to meet a number of nodes. */
    void reset(double expected);

    /** Counts a sighting of each node of a batch, which the kernels' slack must follow. Moves the new ones to the front, and returns how many there are. */
    int keepUnseen(int[] nodes, int count);

    /** How often a node has been met. The count may stop at 64. */
    int sightings(int node);
}
