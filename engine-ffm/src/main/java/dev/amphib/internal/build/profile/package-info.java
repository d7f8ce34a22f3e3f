/** The paper's indicators of a set of vectors. */
@NullMarked
package dev.amphib.internal.build.profile;

import org.jspecify.annotations.NullMarked;
