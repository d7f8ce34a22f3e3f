/** Fits the stop rules that turn a wanted recall into the end of a search. */
@NullMarked
package dev.amphib.internal.build.calibrate;

import org.jspecify.annotations.NullMarked;
