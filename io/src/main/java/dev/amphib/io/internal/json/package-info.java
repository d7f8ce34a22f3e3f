/** Readers of JSON and JSON Lines. */
@NullMarked
package dev.amphib.io.internal.json;

import org.jspecify.annotations.NullMarked;
