/** A folder of immutable segments, a log and a manifest, and the views through which it is searched while it changes. */
@NullMarked
package dev.amphib.internal.catalogue;

import org.jspecify.annotations.NullMarked;
