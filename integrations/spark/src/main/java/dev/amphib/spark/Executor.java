package dev.amphib.spark;

import dev.amphib.MagIndex;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.apache.spark.util.Utils;
import org.jspecify.annotations.Nullable;

/** What an executor's JVM offers its tasks: scratch folders, and one local copy of each shard in use. */
final class Executor {
    private static final Duration LINGER = Duration.ofSeconds(30);
    private static final Map<String, Copy> COPIES = new HashMap<>();

    private Executor() {}

    static void requireVectorModule() {
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            throw new IllegalStateException(
                    "This executor lacks Java's Vector module. Add the setting spark.executor.extraJavaOptions=--add-modules=jdk.incubator.vector; in local mode, give the driver that option");
        }
    }

    /** In Spark's own local space, which it clears when the application ends. */
    static Path newFolder() throws IOException {
        return Files.createTempDirectory(
                Path.of(Utils.getLocalDir(SparkEnv.get().conf())), "amphib-");
    }

    static void remove(Path folder) {
        FileUtil.fullyDelete(folder.toFile());
    }

    /** A shard, open until the calling task ends. */
    static MagIndex open(Shards shards, int shard) throws IOException {
        requireVectorModule();
        String key = shards.build() + "/" + shard;
        Copy copy;
        synchronized (COPIES) {
            if (!COPIES.containsKey(key)) {
                releaseUnused(Duration.ZERO);
            }
            copy = COPIES.computeIfAbsent(key, _ -> new Copy());
            copy.tasks++;
        }
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) _ -> leave(copy));
        return copy.index(shards, shard);
    }

    private static void leave(Copy copy) {
        synchronized (COPIES) {
            copy.tasks--;
            copy.lastUsed = System.nanoTime();
        }
        CompletableFuture.delayedExecutor(LINGER.toSeconds() + 1, TimeUnit.SECONDS)
                .execute(() -> releaseUnused(LINGER));
    }

    private static void releaseUnused(Duration idle) {
        synchronized (COPIES) {
            COPIES.values()
                    .removeIf(copy ->
                            copy.tasks == 0 && System.nanoTime() - copy.lastUsed >= idle.toNanos() && copy.release());
        }
    }

    private static final class Copy {
        int tasks;
        long lastUsed;
        private @Nullable Path folder;
        private @Nullable MagIndex index;

        synchronized MagIndex index(Shards shards, int shard) throws IOException {
            if (index == null) {
                release();
                folder = newFolder();
                Path file = folder.resolve("shard-" + shard + ".mag");
                try (InputStream in = shards.open(shard)) {
                    Files.copy(in, file);
                }
                try (MagIndex copied = MagIndex.open(file)) {
                    copied.verify();
                }
                index = MagIndex.open(file);
            }
            return index;
        }

        synchronized boolean release() {
            if (index != null) {
                index.close();
            }
            if (folder != null) {
                remove(folder);
            }
            return true;
        }
    }
}
