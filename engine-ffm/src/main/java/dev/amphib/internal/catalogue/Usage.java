package dev.amphib.internal.catalogue;

import java.util.concurrent.atomic.LongAdder;

/** What this process's searches have spent on a part, which tells the merges what is worth doing. */
final class Usage {
    /** The rows that they scored. */
    final LongAdder scored = new LongAdder();
    /** The rows that they had before them. */
    final LongAdder offered = new LongAdder();
    /** The scores that are put down to deleted rows. */
    final LongAdder wasted = new LongAdder();
}
