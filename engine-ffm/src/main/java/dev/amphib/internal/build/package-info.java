/** Construction of the graph. Every step gives the same bytes on any number of threads, and takes no lock. */
@NullMarked
package dev.amphib.internal.build;

import org.jspecify.annotations.NullMarked;
