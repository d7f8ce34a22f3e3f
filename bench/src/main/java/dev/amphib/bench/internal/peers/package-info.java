/** The rivals. Each runs in a process of its own, behind one line-based protocol. */
@NullMarked
package dev.amphib.bench.internal.peers;

import org.jspecify.annotations.NullMarked;
