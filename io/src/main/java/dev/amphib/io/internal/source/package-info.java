/** What every reader shares: the input, scratch files, and the mapped matrix that each format becomes. */
@NullMarked
package dev.amphib.io.internal.source;

import org.jspecify.annotations.NullMarked;
