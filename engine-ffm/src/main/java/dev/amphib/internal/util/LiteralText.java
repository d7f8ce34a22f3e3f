package dev.amphib.internal.util;

/** A condition's text that is never taken for a time. Checking the condition turns it into a plain string. */
public record LiteralText(String text) {}
