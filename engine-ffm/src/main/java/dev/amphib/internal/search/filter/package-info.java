/** Which rows a search may return: conditions on attributes, lists of ids, predicates and deletes. */
@NullMarked
package dev.amphib.internal.search.filter;

import org.jspecify.annotations.NullMarked;
