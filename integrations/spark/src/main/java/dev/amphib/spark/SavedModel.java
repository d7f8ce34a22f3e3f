package dev.amphib.spark;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.amphib.AttributeType;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.util.DefaultParamsReader$;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;

/** A model's folder: Spark's own {@code metadata}, the shards, and {@code amphib.json}, which is written last and describes them. */
final class SavedModel {
    private static final int VERSION = 1;
    private static final String FILE = "amphib.json";

    record Description(
            int version,
            int shards,
            int dimension,
            String idType,
            Map<String, AttributeType> attributes,
            String build) {}

    private SavedModel() {}

    static final class Writer extends MLWriter {
        private final MipsModel model;
        private final Shards shards;
        private final Description description;

        Writer(MipsModel model, Shards shards, int dimension, String idType, Map<String, AttributeType> attributes) {
            this.model = model;
            this.shards = shards;
            this.description = new Description(VERSION, shards.count(), dimension, idType, attributes, shards.build());
        }

        @Override
        public void save(String path) throws IOException {
            if ((shards.folder() + "/").startsWith(Shards.qualified(path, sparkSession()) + "/")) {
                throw new IOException(path + " holds the shards that this model uses, and cannot be overwritten");
            }
            super.save(path);
        }

        @Override
        public void saveImpl(String path) {
            DefaultParamsWriter.saveMetadata(model, path, sparkSession());
            Shards copy = Shards.at(path, sparkSession(), shards.count(), shards.build());
            Shards from = shards;
            // The executors copy, so that no vector passes through the driver.
            JavaSparkContext.fromSparkContext(sc())
                    .parallelize(IntStream.range(0, from.count()).boxed().toList(), from.count())
                    .foreach(shard -> {
                        try (InputStream in = from.open(shard)) {
                            copy.store(shard, in);
                        }
                    });
            try (OutputStream out = copy.fileSystem().create(copy.resolve(FILE))) {
                out.write(new ObjectMapper().writeValueAsBytes(description));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    static final class Reader extends MLReader<MipsModel> {
        @Override
        public MipsModel load(String path) {
            var metadata = DefaultParamsReader$.MODULE$.loadMetadata(path, sparkSession(), MipsModel.class.getName());
            Shards folder = Shards.at(path, sparkSession(), 0, "");
            try (InputStream in = folder.fileSystem().open(folder.resolve(FILE))) {
                var tree = new ObjectMapper().readTree(in);
                if (tree.path("version").asInt() > VERSION) {
                    throw new IOException(path + " was saved by a later Amphib. Upgrade this one");
                }
                Description saved = new ObjectMapper().treeToValue(tree, Description.class);
                MipsModel model = new MipsModel(
                        metadata.uid(),
                        Shards.at(path, sparkSession(), saved.shards(), saved.build()),
                        saved.dimension(),
                        saved.idType(),
                        saved.attributes());
                metadata.getAndSetParams(model, scala.Option.empty());
                return model;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
