/** Which merge a catalogue is due, and the threads that all catalogues share for them. */
@NullMarked
package dev.amphib.internal.catalogue.merge;

import org.jspecify.annotations.NullMarked;
