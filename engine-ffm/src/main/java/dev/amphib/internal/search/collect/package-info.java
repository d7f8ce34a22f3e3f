/** A query, and the collector that re-scores its candidates and keeps the best. Every mutable object here belongs to one thread. */
@NullMarked
package dev.amphib.internal.search.collect;

import org.jspecify.annotations.NullMarked;
