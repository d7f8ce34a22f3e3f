package dev.amphib.internal.util;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.HashSet;
import java.util.Set;

/** Gives a new file the owner, group and mode of the one that it replaces. */
final class Access {
    private Access() {}

    /** Does what it may: only root can give a file away, and some file systems have no modes. */
    static void copy(Path from, Path to, boolean keepWritable) {
        PosixFileAttributeView view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
        if (view == null) {
            return;
        }
        try {
            PosixFileAttributes old = Files.readAttributes(from, PosixFileAttributes.class);
            Set<PosixFilePermission> mode = new HashSet<>(old.permissions());
            if (keepWritable) {
                mode.add(PosixFilePermission.OWNER_WRITE);
            }
            view.setPermissions(mode);
            view.setGroup(old.group());
            view.setOwner(old.owner());
        } catch (IOException absentOrNotAllowed) {
            // The new file keeps its defaults for the rest.
        }
    }
}
