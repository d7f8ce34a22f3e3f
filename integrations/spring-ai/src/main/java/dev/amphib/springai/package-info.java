/** A persistent vector store for Spring AI, and its auto-configuration for Spring Boot. */
@NullMarked
package dev.amphib.springai;

import org.jspecify.annotations.NullMarked;
