/** Maximum inner product search. {@link dev.amphib.MagIndex} is the place to start: it builds, opens and searches an index. Run Java with {@code --add-modules jdk.incubator.vector} for SIMD. */
@NullMarked
package dev.amphib;

import org.jspecify.annotations.NullMarked;
