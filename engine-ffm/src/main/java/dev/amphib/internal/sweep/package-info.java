/** What the writes that change attributes in bulk do to each item. */
@NullMarked
package dev.amphib.internal.sweep;

import org.jspecify.annotations.NullMarked;
