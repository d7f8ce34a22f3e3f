/** The amphib command: a class for each subcommand, and the flags that they share. Nothing here is API. */
@NullMarked
package dev.amphib.tools.internal;

import org.jspecify.annotations.NullMarked;
