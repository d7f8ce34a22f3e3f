/** ANMS, the exact scan, and the choice between them. Every object here belongs to one thread. */
@NullMarked
package dev.amphib.internal.search;

import org.jspecify.annotations.NullMarked;
