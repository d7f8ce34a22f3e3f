/** Generated data and streams of updates for the experiments. */
@NullMarked
package dev.amphib.bench.internal.inputs;

import org.jspecify.annotations.NullMarked;
