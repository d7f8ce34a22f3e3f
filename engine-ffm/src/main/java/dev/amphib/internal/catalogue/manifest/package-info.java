/** The manifest of a catalogue, and writing a whole state as a checkpoint or a backup. */
@NullMarked
package dev.amphib.internal.catalogue.manifest;

import org.jspecify.annotations.NullMarked;
