package dev.amphib.bench.internal.fuzz;

import dev.amphib.AmphibException;
import dev.amphib.Ids;
import dev.amphib.io.AttributeFile;
import dev.amphib.io.ExclusionFile;
import dev.amphib.io.Format;
import dev.amphib.io.IdFile;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the input as vectors, in a detected and a forced format, as attributes, and as each kind of list. */
public final class ReaderFuzzer {
    private static final Path FILE = Fuzzing.scratchFile();

    /** HDF5 and Parquet are parsed by their libraries. */
    private static final List<Format> OURS = Arrays.stream(Format.values())
            .filter(format -> format != Format.HDF5 && format != Format.PARQUET)
            .toList();

    private ReaderFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        Files.write(FILE, input);
        readVectors(ReadOptions.vectors());
        readVectors(ReadOptions.queries(2).format(OURS.get(input.length % OURS.size())));
        readVectors(ReadOptions.vectors().keepColumns(List.of("a")));
        try (AttributeFile file = AttributeFile.open(FILE, ReadOptions.vectors(), Ids.of("a", "1"))) {
            IntStream.range(0, file.size()).forEach(file::get);
        } catch (AmphibException named) {
            // The promised outcome.
        }
        try (IdFile ids = IdFile.open(FILE, ReadOptions.vectors(), 2);
                ExclusionFile exclusions = ExclusionFile.open(FILE, ReadOptions.vectors(), 3)) {
            Stream.of(ids, exclusions.of(1)).forEach(ReaderFuzzer::readIds);
        } catch (AmphibException named) {
            // The promised outcome.
        }
    }

    private static void readVectors(ReadOptions options) {
        try (VectorFile file = VectorFile.open(FILE, options)) {
            IntStream.range(0, file.size()).forEach(file::get);
            file.ids().ifPresent(ReaderFuzzer::readIds);
        } catch (AmphibException named) {
            // The promised outcome.
        }
    }

    private static void readIds(Ids ids) {
        IntStream.range(0, ids.size()).forEach(ids::get);
    }
}
