/** Points, half-precision numbers, sort keys and byte order, in plain Java. */
@NullMarked
package dev.amphib.internal.util.math;

import org.jspecify.annotations.NullMarked;
