/** The way of a query through the segments of a snapshot: its plan, the cost model, the scan and the batch. */
@NullMarked
package dev.amphib.internal.search;

import org.jspecify.annotations.NullMarked;
