/** What every layer stands on: limits, errors, workers, scratch space and durable files. */
@NullMarked
package dev.amphib.internal.runtime;

import org.jspecify.annotations.NullMarked;
