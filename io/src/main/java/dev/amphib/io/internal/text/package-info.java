/** Readers of text: tables and lists of ids. All of them decode through {@link dev.amphib.io.internal.text.Lines}. */
@NullMarked
package dev.amphib.io.internal.text;

import org.jspecify.annotations.NullMarked;
