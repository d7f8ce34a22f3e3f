/** What every layer stands on: limits, errors, workers, scratch space and durable files. */
@NullMarked
package dev.amphib.internal.util;

import org.jspecify.annotations.NullMarked;
