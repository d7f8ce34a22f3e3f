/** The flags and arguments that commands share, and what they open. */
@NullMarked
package dev.amphib.tools.internal.flags;

import org.jspecify.annotations.NullMarked;
