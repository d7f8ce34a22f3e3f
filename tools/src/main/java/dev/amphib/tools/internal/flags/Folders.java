package dev.amphib.tools.internal.flags;

import dev.amphib.AmphibException;
import dev.amphib.Catalogue;
import dev.amphib.MagIndex;
import dev.amphib.Searchable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Opens a folder that a command names: a catalogue, or the shards of an index. */
public final class Folders {
    private Folders() {}

    /** Opens an index file or a folder for reading. */
    public static Searchable open(Path path) {
        return Files.isDirectory(path) ? read(path) : MagIndex.open(path);
    }

    /** Opens a folder for reading. */
    public static Catalogue read(Path folder) {
        List<Path> shards = shardsIn(folder);
        return shards.isEmpty() ? Catalogue.read(folder) : Catalogue.readIndexes(shards);
    }

    /** The files that the Spark module writes, if it is such a folder. All of them must be there. */
    public static List<Path> shardsIn(Path folder) {
        Pattern name = Pattern.compile("shard-(\\d{5})-of-(\\d{5})\\.mag");
        try (Stream<Path> files = Files.list(folder)) {
            List<Path> shards = files.filter(file ->
                            name.matcher(String.valueOf(file.getFileName())).matches())
                    .sorted()
                    .toList();
            for (Path shard : shards) {
                if (!shard.toString().endsWith(String.format(Locale.ROOT, "-of-%05d.mag", shards.size()))) {
                    throw new AmphibException(
                            AmphibException.Reason.BAD_INPUT,
                            folder + ": has " + shards.size() + " shards, one of which is " + shard.getFileName()
                                    + "; some are missing, or are of another build");
                }
            }
            return shards;
        } catch (IOException e) {
            throw AmphibException.of(folder, e);
        }
    }
}
