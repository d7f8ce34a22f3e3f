package dev.amphib.tools.internal;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.amphib.DataProfile;
import dev.amphib.Vectors;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.flags.InputFlags;
import dev.amphib.tools.internal.flags.MatrixFlag;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "profile", description = "Reports the indicators that say what kind of data a file holds.")
final class ProfileCommand extends Subcommand {
    @Parameters(
            index = "0",
            paramLabel = "VECTORS",
            description = "The vectors, in any supported format; - for standard input.")
    private Path vectors;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private MatrixFlag matrix;

    @Mixin
    private InputFlags input;

    @Override
    public void run() {
        try (VectorFile file = input.open(vectors, ReadOptions.vectors(), matrix.name(), console())) {
            DataProfile profile = DataProfile.of(file);
            if (json) {
                printJson(file, profile);
                return;
            }
            console().print("rows                       %d", file.size());
            console().print("dimension                  %d", file.dimension());
            console().print("norm variation (CV)        %.3f", profile.normVariation());
            console().print("Davies-Bouldin, Euclidean  %.2f", profile.euclideanDaviesBouldin());
            console().print("Davies-Bouldin, cosine     %.2f", profile.cosineDaviesBouldin());
            console().print("self-dominators            %.1f%%", 100 * profile.selfDominatorShare());
            console().print("zero vectors               %d", profile.zeroVectors());
            console().print("exact copies               %d", profile.exactCopies());
            console().print("%n%s", String.join("\n", profile.advice()));
        }
    }

    private void printJson(Vectors file, DataProfile profile) {
        console().printJson(out -> {
            out.writeNumberField("rows", file.size());
            out.writeNumberField("dimension", file.dimension());
            out.writeNumberField("norm_cv", profile.normVariation());
            writeOrNull(out, "dbi_euclidean", profile.euclideanDaviesBouldin());
            writeOrNull(out, "dbi_cosine", profile.cosineDaviesBouldin());
            out.writeNumberField("self_dominator_share", profile.selfDominatorShare());
            out.writeNumberField("zero_vectors", profile.zeroVectors());
            out.writeNumberField("exact_copies", profile.exactCopies());
            out.writeFieldName("advice");
            out.writeArray(
                    profile.advice().toArray(String[]::new), 0, profile.advice().size());
        });
    }

    private static void writeOrNull(JsonGenerator out, String name, double value) throws IOException {
        if (Double.isFinite(value)) {
            out.writeNumberField(name, value);
        } else {
            out.writeNullField(name);
        }
    }
}
