/** What the writes that change attributes in bulk do to each item. */
@NullMarked
package dev.amphib.internal.catalogue.update;

import org.jspecify.annotations.NullMarked;
