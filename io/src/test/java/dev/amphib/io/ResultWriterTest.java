package dev.amphib.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultWriterTest {
    @TempDir
    Path folder;

    private Path write(String name, Ids ids, SearchOptions options, boolean finish) {
        Path path = folder.resolve("index.mag");
        MagIndex.builder().ids(ids).build(Vectors.of(new float[] {3, 2, 0.1f}, 1), path);
        try (MagIndex index = MagIndex.open(path);
                ResultWriter writer = ResultWriter.to(folder.resolve(name), index, 1, 5)) {
            writer.write(index.search(new float[] {1}, 5, options));
            if (finish) {
                writer.finish();
            }
        }
        return folder.resolve(name);
    }

    @Test
    void idsStayText() throws IOException {
        Ids ids = Ids.of("=1+1", "a\t\"b\",\n\\é", "-5");
        assertThat(Files.readString(write("r.tsv", ids, SearchOptions.defaults(), true)))
                .isEqualTo("query\trank\tid\tscore\n0\t1\t=1+1\t3.0\n0\t2\ta\\t\"b\",\\n\\\\é\t2.0\n0\t3\t-5\t0.1\n");
        assertThat(Files.readString(write("r.CSV", ids, SearchOptions.defaults(), true)))
                .isEqualTo("query,rank,id,score\r\n0,1,'=1+1,3.0\r\n0,2,\"a\t\"\"b\"\",\n\\é\",2.0\r\n0,3,-5,0.1\r\n");
        assertThat(Files.readAllLines(write("r.jsonl", ids, SearchOptions.defaults(), true)))
                .hasSize(3)
                .contains("{\"query\":0,\"rank\":2,\"id\":\"a\\t\\\"b\\\",\\n\\\\é\",\"score\":2.0}");
    }

    @Test
    void aMatrixOfIdsIsPadded() {
        try (VectorFile matrix = VectorFile.open(
                write("r.npy", Ids.of(30, 20, 10), SearchOptions.defaults().minScore(1), true))) {
            assertThat(matrix.integers(0)).containsExactly(30, 20, -1);
        }
    }

    @Test
    void anUnfinishedWriteLeavesTheOldFile() throws IOException {
        Files.writeString(folder.resolve("r.tsv"), "old");
        assertThat(write("r.tsv", Ids.of(1, 2, 3), SearchOptions.defaults(), false))
                .hasContent("old");
        assertThat(folder.toFile().list()).containsOnly("r.tsv", "index.mag");
    }
}
