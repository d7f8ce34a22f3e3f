package dev.amphib.tools.internal.flags;

import dev.amphib.IndexBuilder;
import dev.amphib.Storage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a written index keeps its vectors. */
public final class StoreFlag {
    @Option(
            names = "--store",
            paramLabel = "TYPE",
            description =
                    "float32, or float16 or bfloat16, which round the vectors. Default: the smallest that loses nothing.")
    @Nullable
    Storage storage;

    public void applyTo(IndexBuilder builder) {
        if (storage != null) {
            builder.store(storage);
        }
    }
}
