/** What calibration has learnt: routes through the graph, and when a walk on each may stop. */
@NullMarked
package dev.amphib.internal.store.calibration;

import org.jspecify.annotations.NullMarked;
