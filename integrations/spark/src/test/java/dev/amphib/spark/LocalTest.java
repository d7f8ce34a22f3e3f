package dev.amphib.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Under Java's serialiser, in this JVM. */
class LocalTest extends SparkCases {
    @BeforeAll
    static void startLocally() {
        start(SparkSession.builder()
                .master("local[2]")
                .config("spark.serializer", "org.apache.spark.serializer.JavaSerializer"));
    }

    /** Renames as S3A does. */
    static final class StrictFileSystem extends RawLocalFileSystem {
        @Override
        public URI getUri() {
            return URI.create("strict:///");
        }

        @Override
        public boolean rename(Path from, Path to) throws IOException {
            if (exists(to)) {
                throw new FileAlreadyExistsException(to.toString());
            }
            return super.rename(from, to);
        }
    }

    @Test
    void aRetryFindsItsShardStoredWhereRenamingOntoItThrows() throws IOException {
        Configuration hadoop = new Configuration();
        hadoop.setClass("fs.strict.impl", StrictFileSystem.class, FileSystem.class);
        Shards shards =
                new Shards("strict://" + folder.resolve("strict"), 1, "build", new SerializableConfiguration(hadoop));
        for (byte attempt = 1; attempt <= 2; attempt++) {
            shards.store(0, new ByteArrayInputStream(new byte[] {attempt}));
        }
        try (InputStream in = shards.open(0)) {
            assertThat(in.readAllBytes()).containsExactly(1);
        }
        assertThat(folder.resolve("strict").toFile().list()).hasSize(1);
    }
}
