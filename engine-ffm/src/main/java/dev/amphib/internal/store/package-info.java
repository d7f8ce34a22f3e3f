/** The index file, with one class for each section. */
@NullMarked
package dev.amphib.internal.store;

import org.jspecify.annotations.NullMarked;
