/** Finds near neighbours for a build by matrix products over overlapping clusters, with no search. */
@NullMarked
package dev.amphib.internal.build.partition;

import org.jspecify.annotations.NullMarked;
