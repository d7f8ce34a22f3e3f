/** Reads the pages of a mapped file that are not in memory. */
@NullMarked
package dev.amphib.internal.util.paging;

import org.jspecify.annotations.NullMarked;
