/** How the named sets are made. */
@NullMarked
package dev.amphib.datasets.internal;

import org.jspecify.annotations.NullMarked;
