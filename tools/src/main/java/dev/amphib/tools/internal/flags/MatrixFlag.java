package dev.amphib.tools.internal.flags;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that names the vectors' matrix in a file of several. */
public final class MatrixFlag {
    @Option(
            names = "--matrix",
            paramLabel = "NAME",
            description = "Which of a file's several matrices holds the vectors.")
    private @Nullable String name;

    public @Nullable String name() {
        return name;
    }
}
