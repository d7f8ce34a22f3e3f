/** What keeps a catalogue: durable writes, recovery, following, merging and backups. */
@NullMarked
package dev.amphib.internal.catalogue;

import org.jspecify.annotations.NullMarked;
