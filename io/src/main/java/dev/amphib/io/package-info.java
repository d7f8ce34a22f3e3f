/** Users' files in, results out. {@link dev.amphib.io.VectorFile} reads every supported format without loading it on the heap. */
@NullMarked
package dev.amphib.io;

import org.jspecify.annotations.NullMarked;
