package dev.amphib.datasets.internal;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.Vectors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.EigenDecompositionSymmetric;

/** Fashion-MNIST (Zalando Research, MIT licence), and the larger sets made by mirroring and shifting its images. */
public final class Fashion {
    private static final int SIDE = 28;
    private static final int PIXELS = SIDE * SIDE;
    private static final int IDX_HEADER = 16;
    private static final int QUERIES = 1000;
    private static final int COVARIANCE_BLOCKS = 64;
    private static final int BLOCK = 256;

    private static final int LABEL_HEADER = 8;

    private final Path folder;
    private final byte[] train;
    private final byte[] test;

    public Fashion(Path folder) {
        this.folder = folder;
        this.train = read(folder.resolve("train-images-idx3-ubyte.gz"), IDX_HEADER);
        this.test = read(folder.resolve("t10k-images-idx3-ubyte.gz"), IDX_HEADER);
    }

    private static byte[] read(Path file, int header) {
        if (!Files.exists(file)) {
            throw new AmphibException(
                    Reason.IO,
                    file
                            + ": not found. Install Debian's dataset-fashion-mnist, or set AMPHIB_FASHION to a folder with Fashion-MNIST's files");
        }
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
            in.skipNBytes(header);
            return in.readAllBytes();
        } catch (IOException e) {
            throw AmphibException.of(file, e);
        }
    }

    public Vectors images() {
        return Vectors.of(train.length / PIXELS, PIXELS, (row, into) -> draw(train, row, false, 0, 0, into));
    }

    public Vectors queries() {
        return Vectors.of(QUERIES, PIXELS, (row, into) -> draw(test, row, false, 0, 0, into));
    }

    /** Every image, mirrored or not and shifted by up to {@code reach} pixels each way, shuffled and cut. */
    public Vectors variants(int count, int reach) {
        int images = train.length / PIXELS;
        int span = 2 * reach + 1;
        Shuffle shuffle = shuffle(reach);
        return Vectors.of(count, PIXELS, (row, into) -> {
            int variant = shuffle.at(row);
            int move = variant / images / 2;
            draw(train, variant % images, variant / images % 2 == 1, move % span - reach, move / span - reach, into);
        });
    }

    private Shuffle shuffle(int reach) {
        return new Shuffle(train.length / PIXELS * 2 * (2 * reach + 1) * (2 * reach + 1), reach);
    }

    /** The class of each of the {@link #variants}, and of each query. */
    public List<int[]> classes(int count, int reach) {
        byte[] labels = read(folder.resolve("train-labels-idx1-ubyte.gz"), LABEL_HEADER);
        byte[] asked = read(folder.resolve("t10k-labels-idx1-ubyte.gz"), LABEL_HEADER);
        return List.of(
                IntStream.range(0, count)
                        .map(shuffle(reach)::at)
                        .map(variant -> labels[variant % labels.length])
                        .toArray(),
                IntStream.range(0, QUERIES).map(query -> asked[query]).toArray());
    }

    private static void draw(byte[] images, int image, boolean mirrored, int right, int down, float[] into) {
        Arrays.fill(into, 0);
        for (int y = Math.max(0, down); y < Math.min(SIDE, SIDE + down); y++) {
            for (int x = Math.max(0, right); x < Math.min(SIDE, SIDE + right); x++) {
                int column = mirrored ? SIDE - 1 - (x - right) : x - right;
                into[y * SIDE + x] = (float) (images[image * PIXELS + (y - down) * SIDE + column] & 0xFF);
            }
        }
    }

    /** Centres images and projects them on the leading principal components of a sample. */
    public static UnaryOperator<Vectors> projection(Vectors shuffled, int dimension) {
        int count = COVARIANCE_BLOCKS * BLOCK;
        double[] mean = new double[PIXELS];
        for (int row = 0; row < count; row++) {
            float[] image = shuffled.get(row);
            Arrays.setAll(mean, j -> mean[j] + (double) image[j] / count);
        }
        double[][] scatter = new double[PIXELS][PIXELS];
        double[] part = new double[PIXELS];
        for (int block = 0; block < COVARIANCE_BLOCKS; block++) {
            double[][] centred = IntStream.range(block * BLOCK, (block + 1) * BLOCK)
                    .mapToObj(row -> centre(shuffled.get(row), mean))
                    .toArray(double[][]::new);
            for (int i = 0; i < PIXELS; i++) {
                int pixel = i;
                Combination.of(
                        Arrays.stream(centred)
                                .mapToDouble(image -> image[pixel])
                                .toArray(),
                        centred,
                        part);
                Arrays.setAll(scatter[i], j -> scatter[pixel][j] + part[j]);
            }
        }
        double[][] axes = new EigenDecompositionSymmetric(new Array2DRowRealMatrix(scatter, false))
                .getV()
                .getSubMatrix(0, PIXELS - 1, 0, dimension - 1)
                .getData();
        return images -> Vectors.of(images.size(), dimension, (row, into) -> {
            double[] projected = new double[dimension];
            Combination.of(centre(images.get(row), mean), axes, projected);
            for (int j = 0; j < dimension; j++) {
                into[j] = (float) projected[j];
            }
        });
    }

    private static double[] centre(float[] image, double[] mean) {
        double[] centred = new double[PIXELS];
        for (int j = 0; j < PIXELS; j++) {
            centred[j] = image[j] - mean[j];
        }
        return centred;
    }
}
