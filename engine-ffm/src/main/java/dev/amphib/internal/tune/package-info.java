/** The paper's indicators, and the calibration that turns a wanted recall into search settings. */
@NullMarked
package dev.amphib.internal.tune;

import org.jspecify.annotations.NullMarked;
