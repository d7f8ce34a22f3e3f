/** A segment's attributes as they now are: the newest stored column of each, under a patch of recent changes. */
@NullMarked
package dev.amphib.internal.store.column;

import org.jspecify.annotations.NullMarked;
