package dev.amphib.tools.internal.flags;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.Vectors;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.Console;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How to read a command's queries. */
public final class QueryFlags {
    @Option(
            names = {"--query-matrix", "--matrix"},
            paramLabel = "NAME",
            description = "Which of a file's several matrices holds the queries.")
    private @Nullable String matrix;

    @Mixin
    public InputFlags input;

    /** Checks every query first, so that a bad one fails the command before any result is printed. */
    public VectorFile open(Path path, int dimension, Console console) {
        VectorFile queries = input.open(path, ReadOptions.queries(dimension), matrix, console);
        try {
            requireDimension(queries, dimension == 0 ? queries.dimension() : dimension);
            float[] query = new float[queries.dimension()];
            for (int row = 0; row < queries.size(); row++) {
                queries.read(row, query);
            }
            return queries;
        } catch (AmphibException e) {
            queries.close();
            throw e;
        }
    }

    public static void requireDimension(Vectors queries, int dimension) {
        if (queries.dimension() != dimension) {
            throw new AmphibException(
                    Reason.BAD_INPUT,
                    queries.name() + ": the queries have dimension " + queries.dimension() + ", but the index has "
                            + dimension);
        }
    }
}
