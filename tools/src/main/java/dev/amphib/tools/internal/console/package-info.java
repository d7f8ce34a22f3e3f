/** What a command says while it runs, and how it is interrupted. */
@NullMarked
package dev.amphib.tools.internal.console;

import org.jspecify.annotations.NullMarked;
