/** Amphib as a LangChain4j embedding store. */
@NullMarked
package dev.amphib.langchain4j;

import org.jspecify.annotations.NullMarked;
