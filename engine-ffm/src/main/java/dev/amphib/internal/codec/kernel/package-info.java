/** The arithmetic of every hot path, in SIMD and scalar form. Only this package touches the Vector API. */
@NullMarked
package dev.amphib.internal.codec.kernel;

import org.jspecify.annotations.NullMarked;
