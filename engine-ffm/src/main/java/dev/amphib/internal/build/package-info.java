/** Makes index files: their tables, codes, cells and graph, and then their calibration. */
@NullMarked
package dev.amphib.internal.build;

import org.jspecify.annotations.NullMarked;
