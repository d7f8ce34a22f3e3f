/** What a merge takes over from its largest input. */
@NullMarked
package dev.amphib.internal.build.reuse;

import org.jspecify.annotations.NullMarked;
