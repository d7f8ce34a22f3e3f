package dev.amphib.internal.search.walk;

/** Says whether a walk has done enough. It is asked between hops, once any pool is exhausted. */
public interface Termination {
    /** For a walk that only has to exhaust its pool. */
    Termination AT_ONCE = _ -> true;

    boolean isMet(Anms walk);

    /** The expansions before which the question is not worth asking. */
    default int earliest(Anms walk) {
        return 0;
    }
}
