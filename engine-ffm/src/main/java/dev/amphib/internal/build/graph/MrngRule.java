package dev.amphib.internal.build.graph;

import dev.amphib.internal.store.table.VectorTable;

/** The MRNG rule: going from near to far, drop a candidate that is closer to a kept neighbour than to the node. */
final class MrngRule extends EdgeRule {

    MrngRule(VectorTable points) {
        super(points);
    }

    @Override
    void aim(int node) {
        scorer.aimAtNode(node);
    }

    @Override
    boolean allows(int place, int neighbour, int candidate, float fromNeighbour, float fromNode) {
        return !(fromNeighbour > fromNode);
    }
}
