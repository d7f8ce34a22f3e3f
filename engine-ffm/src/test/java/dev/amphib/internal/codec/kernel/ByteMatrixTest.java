package dev.amphib.internal.codec.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.amphib.internal.util.math.Points;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("every-width")
class ByteMatrixTest {
    private final SplittableRandom random = new SplittableRandom(1);

    private static double[] point(int inputs, IntToDoubleFunction value) {
        return IntStream.range(0, inputs).mapToDouble(value).toArray();
    }

    private static double dot(byte[] row, double[] point) {
        return IntStream.range(0, row.length)
                .mapToDouble(j -> row[j] * point[j])
                .sum();
    }

    @ParameterizedTest
    @CsvSource({"513, 129, 1", "768, 256, 1e-15", "1536, 247, 1e15", "4099, 255, 1"})
    void productsAreWithinAHundredthOfPlainLoops(int inputs, int outputs, double scale) {
        byte[][] rows = new byte[outputs][inputs];
        for (byte[] row : rows) {
            IntStream.range(0, inputs).forEach(j -> row[j] = (byte) random.nextInt(-127, 128));
        }
        ByteMatrix.Product product = new ByteMatrix(inputs, rows).new Product();
        for (IntToDoubleFunction shape : new IntToDoubleFunction[] {
            _ -> random.nextGaussian(),
            _ -> Math.max(0, random.nextGaussian()),
            j -> (j % 200 == 7 ? 20 : 1) * random.nextGaussian(),
            j -> j == inputs - 1 ? -1 : 0
        }) {
            double[] point = point(inputs, j -> scale * shape.applyAsDouble(j));
            float[] sums = product.of(point);
            double[] exact =
                    Arrays.stream(rows).mapToDouble(row -> dot(row, point)).toArray();
            assertThat(Points.distance(exact, point(outputs, output -> sums[output])))
                    .isLessThan(0.01 * Points.norm(exact));
        }
        assertThat(product.of(new double[inputs])).containsOnly(0);
    }

    @Test
    void theLargestSumsDoNotOverflow() {
        int inputs = 1024;
        byte[][] rows = new byte[2][inputs];
        Arrays.fill(rows[0], (byte) 127);
        Arrays.fill(rows[1], (byte) -127);
        ByteMatrix.Product product = new ByteMatrix(inputs, rows).new Product();
        for (int trial = 0; trial < 200; trial++) {
            double sign = trial % 2 == 0 ? 1 : -1;
            double spread = trial / 200.0;
            double[] point = point(inputs, _ -> sign * (1 + spread * random.nextDouble()));
            float[] sums = product.of(point);
            for (int output = 0; output < rows.length; output++) {
                assertThat(sums[output] / dot(rows[output], point)).isCloseTo(1, within(0.01));
            }
        }
    }
}
