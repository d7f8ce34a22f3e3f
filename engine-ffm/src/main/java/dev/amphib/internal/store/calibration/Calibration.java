package dev.amphib.internal.store.calibration;

import org.jspecify.annotations.Nullable;

/** What turns a recall into a route and a rule for when to stop. */
public sealed interface Calibration permits StopCurves, PoolCurves {
    /** Expanding a node costs about as much as scoring this many. */
    int SCORES_PER_EXPANSION = 2;

    boolean fromSample();

    int queries();

    /** The route that follows every edge, and serves searches that name their own pool size. */
    Route standard();

    /** The work that a pool size takes on the standard route, in nodes scored, with the expansions counted in. */
    double work(int ef);

    /** The margin for re-scoring that suits a pool size at k. See {@link StopRule#margin}. */
    double margin(int k, int ef);

    /** The cheapest rule that was seen to reach a recall at k, or null if none was. A plain route follows every edge, and reads no hubs. */
    @Nullable
    StopRule choose(int k, double recall, boolean plainOnly);
}
