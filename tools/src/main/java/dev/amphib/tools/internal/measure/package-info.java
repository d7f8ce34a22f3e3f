/** Measures recall, speed and latency, and draws them. */
@NullMarked
package dev.amphib.tools.internal.measure;

import org.jspecify.annotations.NullMarked;
