package dev.amphib;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DataProfileTest {
    @Test
    void countsAndNormsMatchAWorkedCase() {
        // Norms 0, 0, 5, 5, 10, 4: mean 4, variance 70 / 6. Only (6, 8) and (-4, 0) are their own best answers.
        DataProfile profile =
                DataProfile.of(Vectors.of(new float[][] {{0, 0}, {-0f, 0}, {3, 4}, {3, 4}, {6, 8}, {-4, 0}}));
        assertThat(profile.normVariation()).isCloseTo(Math.sqrt(70.0 / 6) / 4, within(1e-12));
        assertThat(profile.zeroVectors()).isEqualTo(2);
        assertThat(profile.exactCopies()).isEqualTo(2);
        assertThat(profile.selfDominatorShare()).isEqualTo(2.0 / 6);
        assertThat(profile.advice()).anyMatch(line -> line.startsWith("Norms vary widely"));
    }

    @Test
    void daviesBouldinMatchesSixteenEvenlySpacedPairs() {
        // Pairs of unit vectors, each 0.01 radians either side of one of 16 directions.
        double half = 0.01;
        double gap = 2 * Math.PI / 16;
        float[][] pairs = Data.map(
                new float[32][2],
                (row, column, _) -> Math.cos((row >> 1) * gap + (row % 2 == 0 ? half : -half) - column * Math.PI / 2));
        DataProfile profile = DataProfile.of(Vectors.of(pairs));
        assertThat(profile.euclideanDaviesBouldin())
                .isCloseTo(2 * Math.sin(half) / (2 * Math.cos(half) * Math.sin(gap / 2)), within(1e-5));
        assertThat(profile.cosineDaviesBouldin())
                .isCloseTo(2 * (1 - Math.cos(half)) / (1 - Math.cos(gap)), within(1e-6));
        assertThat(profile.advice()).anyMatch(line -> line.contains("form clusters"));
    }

    @Test
    void theSampledShareIsCloseToBruteForce() {
        float[][] vectors = Data.varied(6000, 16, 1);
        Oracle oracle = new Oracle(vectors, Metric.DOT);
        long count = IntStream.range(0, vectors.length)
                .parallel()
                .filter(row -> IntStream.range(0, vectors.length)
                        .allMatch(other -> oracle.score(vectors[row], other) <= oracle.score(vectors[row], row)))
                .count();
        assertThat(DataProfile.of(Vectors.of(vectors)).selfDominatorShare()).isCloseTo(count / 6000.0, within(0.025));
    }

    @Test
    void oneRepeatedVectorHasNoClusters() {
        assertThat(DataProfile.of(Vectors.of(new float[50][3])).euclideanDaviesBouldin())
                .isNaN();
    }
}
