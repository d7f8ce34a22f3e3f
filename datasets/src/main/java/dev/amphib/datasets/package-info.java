/** Data to measure with: named sets, seeded generators and ground truth. All of it streams. */
@NullMarked
package dev.amphib.datasets;

import org.jspecify.annotations.NullMarked;
