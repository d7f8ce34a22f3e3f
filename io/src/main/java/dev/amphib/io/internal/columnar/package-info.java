/** A small writer of Parquet, and Arrow as its input. */
@NullMarked
package dev.amphib.io.internal.columnar;

import org.jspecify.annotations.NullMarked;
