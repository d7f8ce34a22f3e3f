package dev.amphib.tools.internal;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParentCommand;

/** What every subcommand has. */
abstract class Subcommand implements Runnable {
    @ParentCommand
    private Amphib parent;

    final Console console() {
        return parent.console;
    }

    static int positive(String flag, int value) {
        if (value < 1) {
            throw new IllegalArgumentException(flag + " must be at least 1, not " + value);
        }
        return value;
    }

    /** Refuses an output that would replace one of the command's own inputs. */
    static void checkDistinct(@Nullable Path output, @Nullable Path... inputs) {
        for (Path input : inputs) {
            try {
                if (output != null
                        && input != null
                        && Files.exists(output)
                        && Files.exists(input)
                        && Files.isSameFile(output, input)) {
                    throw new IllegalArgumentException(output + " is an input too, and would be overwritten");
                }
            } catch (IOException e) {
                throw AmphibException.of(Objects.requireNonNull(input), e);
            }
        }
    }
}
