/** The index file: one class for the header and one for each section. No other code computes an offset. */
@NullMarked
package dev.amphib.internal.store;

import org.jspecify.annotations.NullMarked;
