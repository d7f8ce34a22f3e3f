/** Construction of the graph. */
@NullMarked
package dev.amphib.internal.graph;

import org.jspecify.annotations.NullMarked;
