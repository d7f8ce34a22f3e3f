/** The tables that a search reads: vectors, nodes, edges, ids and attributes, each with its layout. */
@NullMarked
package dev.amphib.internal.store.table;

import org.jspecify.annotations.NullMarked;
