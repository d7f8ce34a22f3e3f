package dev.amphib.tools.internal.flags;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks of arguments that several commands take. */
public final class Arguments {
    private Arguments() {}

    static int positive(String flag, int value) {
        if (value < 1) {
            throw new IllegalArgumentException(flag + " must be at least 1, not " + value);
        }
        return value;
    }

    /** Refuses an output that would replace one of the command's own inputs. */
    public static void checkDistinct(@Nullable Path output, @Nullable Path... inputs) {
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
