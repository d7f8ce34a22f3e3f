/** Attributes as files spell them: their cells, the types that those imply, and their join to the vectors. */
@NullMarked
package dev.amphib.io.internal.attributes;

import org.jspecify.annotations.NullMarked;
