/** Items as files that can be added to a catalogue again. */
@NullMarked
package dev.amphib.io.internal.export;

import org.jspecify.annotations.NullMarked;
