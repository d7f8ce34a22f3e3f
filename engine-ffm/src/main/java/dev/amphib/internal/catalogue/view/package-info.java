/** The immutable states of a catalogue, the segments and the write buffer that they hold, and the edits between them. */
@NullMarked
package dev.amphib.internal.catalogue.view;

import org.jspecify.annotations.NullMarked;
