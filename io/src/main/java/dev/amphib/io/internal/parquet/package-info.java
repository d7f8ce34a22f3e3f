/** Parquet files, and folders of them. */
@NullMarked
package dev.amphib.io.internal.parquet;

import org.jspecify.annotations.NullMarked;
