package dev.amphib.internal.search;

/** Which nodes a walk may return. It takes them in batches, so that the cache misses of the tests overlap. */
public interface NodeFilter {
    /** Moves the nodes that qualify to the front, in their order, and returns how many there are. */
    int keepNodes(int[] nodes, int count);
}
