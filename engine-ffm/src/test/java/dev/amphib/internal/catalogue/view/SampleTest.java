package dev.amphib.internal.catalogue.view;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.amphib.AmphibException;
import dev.amphib.internal.build.ingest.Settings;
import dev.amphib.internal.catalogue.folder.Disk;
import dev.amphib.internal.catalogue.folder.Folder;
import dev.amphib.internal.catalogue.folder.LogWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SampleTest {
    @Test
    void aMalformedQueryWithARightChecksumIsNamed(@TempDir Path path) throws IOException {
        Folder folder = new Folder(path, Disk.REAL);
        Schema schema = new Schema(1, Settings.DEFAULTS, 2, Map.of(), 1);
        for (byte[] payload : List.of(
                new byte[] {1, 0},
                new byte[] {1, 9, 9, 9, 9},
                ChangeCodec.encode(List.of(new Change.Remove("a"))),
                ChangeCodec.encode(List.of(new Change.Put("", new float[3], Map.of()))))) {
            try (LogWriter out = new LogWriter(folder.disk().create(folder.sample(1)), 1)) {
                out.append(payload);
                out.sync();
            }
            assertThatThrownBy(() -> Sample.read(folder, 1, schema))
                    .isInstanceOf(AmphibException.class)
                    .hasMessageContainingAll(folder.sample(1).toString(), "query 0 is malformed");
            Files.delete(folder.sample(1));
        }
    }
}
