/** The compact stand-ins for vectors that walks score: how each is fitted, laid out and scored. */
@NullMarked
package dev.amphib.internal.codec;

import org.jspecify.annotations.NullMarked;
