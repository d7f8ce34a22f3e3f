/** Jazzer targets, which {@code bench/fuzz} runs. Anything thrown but an {@code AmphibException} is a finding. */
@NullMarked
package dev.amphib.bench.internal.fuzz;

import org.jspecify.annotations.NullMarked;
