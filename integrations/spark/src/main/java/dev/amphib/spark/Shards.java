package dev.amphib.spark;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/**
 * A folder of shards on a Hadoop file system.
 *
 * @param build tells these shards from others that the folder has held
 */
record Shards(String folder, int count, String build, SerializableConfiguration hadoop) implements Serializable {
    static final int MOST = 99_999;

    static Shards at(String folder, SparkSession spark, int count, String build) {
        return new Shards(
                qualified(folder, spark),
                count,
                build,
                new SerializableConfiguration(spark.sessionState().newHadoopConf()));
    }

    /** A new folder, which goes when the driver exits. */
    static Shards below(String chosen, SparkSession spark, int count) {
        var checkpoints = spark.sparkContext().getCheckpointDir();
        String parent = !chosen.isEmpty()
                ? chosen
                : checkpoints.isDefined() ? checkpoints.get() : spark.conf().get("spark.sql.warehouse.dir");
        String build = UUID.randomUUID().toString();
        Shards shards = at(parent + "/_amphib-" + build, spark, count, build);
        try {
            shards.fileSystem().mkdirs(new Path(shards.folder));
            shards.fileSystem().deleteOnExit(new Path(shards.folder));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return shards;
    }

    static String qualified(String folder, SparkSession spark) {
        try {
            return new Path(folder)
                    .getFileSystem(spark.sessionState().newHadoopConf())
                    .makeQualified(new Path(folder))
                    .toString();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    FileSystem fileSystem() throws IOException {
        return new Path(folder).getFileSystem(hadoop.value());
    }

    Path resolve(String name) {
        return new Path(folder, name);
    }

    private Path pathOf(int shard) {
        return resolve(String.format(Locale.ROOT, "shard-%05d-of-%05d.mag", shard, count));
    }

    /** Index files have checksums of their own, and a local file system's side files would not follow a rename as one. */
    private FileSystem raw() throws IOException {
        return fileSystem() instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : fileSystem();
    }

    InputStream open(int shard) throws IOException {
        return raw().open(pathOf(shard));
    }

    /** A shard gets its name only once it is whole. Attempts at one shard hold the same items, so any may win. */
    void store(int shard, InputStream content) throws IOException {
        Path attempt = resolve("_attempt-" + UUID.randomUUID());
        try {
            try (OutputStream out = raw().create(attempt)) {
                content.transferTo(out);
            }
            publish(attempt, pathOf(shard));
        } finally {
            raw().delete(attempt, false);
        }
    }

    /** Where the name is taken, some file systems replace the file, some return false, and some throw. */
    private void publish(Path attempt, Path name) throws IOException {
        try {
            if (!raw().rename(attempt, name)) {
                throw new IOException("cannot rename " + attempt + " to " + name);
            }
        } catch (IOException e) {
            if (!raw().exists(name)) {
                throw e;
            }
        }
    }

    /** Leaves out the shards that got no item, and numbers the rest from 0. */
    Shards keep(List<Integer> built) throws IOException {
        Shards kept = new Shards(folder, built.size(), build, hadoop);
        for (int shard = 0; shard < built.size(); shard++) {
            Path from = pathOf(built.get(shard));
            if (!raw().exists(from) || (kept.count < count && !raw().rename(from, kept.pathOf(shard)))) {
                throw new IOException(
                        from + " is missing. Give setWorkDir a folder that the driver and all executors share");
            }
        }
        return kept;
    }
}
