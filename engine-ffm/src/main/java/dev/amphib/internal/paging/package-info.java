/** Reads the pages of a mapped file that are not in memory. */
@NullMarked
package dev.amphib.internal.paging;

import org.jspecify.annotations.NullMarked;
