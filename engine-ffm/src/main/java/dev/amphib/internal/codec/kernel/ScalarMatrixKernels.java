package dev.amphib.internal.codec.kernel;

/** Plain loops, for a JVM that cannot compile the Vector API. */
final class ScalarMatrixKernels implements MatrixKernels {
    private static final int PANEL = 4;

    @Override
    public int place(int input, int inputs, int output) {
        return output * inputs + input;
    }

    @Override
    public void multiply(float[] matrix, float[] vector, int inputs, float[] out, int outputs) {
        for (int output = 0; output < outputs; output++) {
            int first = place(0, inputs, output);
            float sum = 0;
            for (int j = 0; j < inputs; j++) {
                sum += matrix[first + j] * vector[j];
            }
            out[output] = sum;
        }
    }

    @Override
    public void accumulate(ByteMatrix.Product product) {
        ByteMatrix matrix = product.matrix;
        for (int input = 0; input < product.vector.length; input++) {
            int first = matrix.firstWord(input);
            int shift = matrix.shift(input);
            for (int output = 0; output < matrix.outputs; output++) {
                int value = ((matrix.words[first + output] >>> shift) & 0xFF) - ByteMatrix.BIAS;
                product.sums[output] += value * product.vector[input];
            }
        }
    }

    @Override
    public void butterfly(float[] in, int half, int offset, float[] signs, float[] out) {
        for (int j = 0; j < half; j++) {
            float right = in[half + offset + j] * signs[j];
            out[j] = in[j] + right;
            out[half + j] = in[j] - right;
            out[2 * half + j] = in[j] - right;
        }
    }

    @Override
    public int panelWidth() {
        return PANEL;
    }

    @Override
    public void screen(float[] panel, float[] minScores, float[][] rows, float[] biases, int first, int[] passed) {
        for (int row = first; row < first + TILE; row++) {
            passed[row] = -1;
            for (int query = 0; query < PANEL; query++) {
                float sum = 0;
                for (int j = 0; j < panel.length / PANEL; j++) {
                    sum += panel[j * PANEL + query] * rows[row][j];
                }
                passed[row] ^= sum + biases[row] < minScores[query] ? 1 << query : 0;
            }
        }
    }

    @Override
    public void distanceKeys(
            float[] panel, float[] panelHalves, float[][] rows, float[] halves, int first, int[] keys) {
        for (int row = first; row < first + TILE; row++) {
            for (int query = 0; query < PANEL; query++) {
                float sum = 0;
                for (int j = 0; j < panel.length / PANEL; j++) {
                    sum += panel[j * PANEL + query] * rows[row][j];
                }
                keys[row * PANEL + query] =
                        (Float.floatToRawIntBits(panelHalves[query] + halves[row] - sum) & ~ROW_MASK) | row;
            }
        }
    }

    @Override
    public void lowestKeys(int[] keys, int rows, int few, int[] out) {
        for (int at = 0; at < few * PANEL; at++) {
            int lowest = Integer.MAX_VALUE;
            for (int i = at % PANEL; i < rows * PANEL; i += PANEL) {
                lowest = at < PANEL || keys[i] > out[at - PANEL] ? Math.min(lowest, keys[i]) : lowest;
            }
            out[at] = lowest;
        }
    }
}
