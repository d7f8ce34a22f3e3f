/** What shows a running index to its users: counters, Flight Recorder events and the audit of recall. */
@NullMarked
package dev.amphib.internal.monitor;

import org.jspecify.annotations.NullMarked;
