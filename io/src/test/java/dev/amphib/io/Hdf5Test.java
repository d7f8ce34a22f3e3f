package dev.amphib.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Layouts of one 10 by 7 matrix that counts up from 0.5, written by h5py with libver="latest". */
class Hdf5Test {
    private static final Path FOLDER = Path.of(System.getProperty("amphib.root", ".."), "io/src/test/resources");

    private static VectorFile open(String matrix) {
        return VectorFile.open(
                FOLDER.resolve("layouts.hdf5"), ReadOptions.vectors().matrix(matrix));
    }

    @ParameterizedTest
    @ValueSource(strings = {"unlimited-rows", "unlimited-both", "lzf"})
    void reads(String matrix) {
        try (VectorFile file = open(matrix)) {
            assertThat(file.size()).isEqualTo(10);
            IntStream.range(0, 70)
                    .forEach(i -> assertThat(file.get(i / 7)[i % 7]).isEqualTo(i + 0.5f));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "unlimited-columns, more columns",
        "spare-columns, more columns",
        "hole, never written",
        "empty, nothing was written",
        "scaled, filter"
    })
    void namesWhatItCannotRead(String matrix, String feature) {
        assertThatThrownBy(() -> open(matrix)).hasMessageContaining(feature).hasMessageNotContaining("damaged");
    }

    @Test
    void namesAVirtualDataSet() {
        assertThatThrownBy(() -> VectorFile.open(FOLDER.resolve("virtual.hdf5")))
                .hasMessageContainingAll("irtual", "not supported");
    }
}
