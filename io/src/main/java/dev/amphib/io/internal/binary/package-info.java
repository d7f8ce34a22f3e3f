/** Readers of binary formats. */
@NullMarked
package dev.amphib.io.internal.binary;

import org.jspecify.annotations.NullMarked;
