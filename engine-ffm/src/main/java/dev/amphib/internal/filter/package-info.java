/** Conditions on attributes: their parser, their checking, and their meaning in one index. */
@NullMarked
package dev.amphib.internal.filter;

import org.jspecify.annotations.NullMarked;
