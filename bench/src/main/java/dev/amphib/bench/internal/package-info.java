/** The commands of {@code bench/run}. Nothing here is API. */
@NullMarked
package dev.amphib.bench.internal;

import org.jspecify.annotations.NullMarked;
