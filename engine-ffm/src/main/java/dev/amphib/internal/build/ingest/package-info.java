/** Checks a build's settings, vectors, ids and attributes, and copies them into tables. */
@NullMarked
package dev.amphib.internal.build.ingest;

import org.jspecify.annotations.NullMarked;
