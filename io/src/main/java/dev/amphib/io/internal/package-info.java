/** Tells a file's format and hands it to its reader. */
@NullMarked
package dev.amphib.io.internal;

import org.jspecify.annotations.NullMarked;
