/** The top k items of every query, on Spark: an estimator, its model, a stand-in for ALS's own method, and a job. */
@NullMarked
package dev.amphib.spark;

import org.jspecify.annotations.NullMarked;
