/** Microbenchmarks: the kernels, the pool and a whole search. */
@NullMarked
package dev.amphib.bench.internal.jmh;

import org.jspecify.annotations.NullMarked;
