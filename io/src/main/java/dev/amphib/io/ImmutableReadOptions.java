package dev.amphib.io;

import dev.amphib.io.internal.source.Choices;

/** {@link ReadOptions} is an interface so that its factories, which start afresh, cannot be called on options that exist. */
final class ImmutableReadOptions implements ReadOptions {
    private final Choices choices;

    ImmutableReadOptions(Choices choices) {
        this.choices = choices;
    }

    static Choices choicesOf(ReadOptions options) {
        return ((ImmutableReadOptions) options).choices;
    }
}
