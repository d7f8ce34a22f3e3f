/** The beam search that builds, searches and calibration all run, and when it stops. Every object here belongs to one thread. */
@NullMarked
package dev.amphib.internal.search.walk;

import org.jspecify.annotations.NullMarked;
