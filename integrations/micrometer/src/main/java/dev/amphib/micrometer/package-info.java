/** Meters for an index or a catalogue. */
@NullMarked
package dev.amphib.micrometer;

import org.jspecify.annotations.NullMarked;
