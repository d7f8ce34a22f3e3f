/** The forms that search results are written in. */
@NullMarked
package dev.amphib.io.internal.results;

import org.jspecify.annotations.NullMarked;
