/** Construction of the graph. */
@NullMarked
package dev.amphib.internal.build.graph;

import org.jspecify.annotations.NullMarked;
