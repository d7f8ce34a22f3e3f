/** A catalogue's folder: its files' names, its lock and its logs, which know nothing of what they carry. */
@NullMarked
package dev.amphib.internal.catalogue.folder;

import org.jspecify.annotations.NullMarked;
