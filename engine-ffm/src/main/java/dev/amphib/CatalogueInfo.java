package dev.amphib;

import dev.amphib.internal.catalogue.view.View;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a {@link Catalogue} held at one moment. Immutable. */
public final class CatalogueInfo {
    private final int formatVersion;
    private final long liveRows;
    private final long deletedRows;
    private final int unflushedRows;
    private final List<IndexInfo> segments;
    private final long diskBytes;
    private final @Nullable AmphibException mergeFailure;

    CatalogueInfo(View view, int formatVersion, long diskBytes, @Nullable AmphibException mergeFailure) {
        this.formatVersion = formatVersion;
        this.liveRows = view.live();
        this.deletedRows = view.deleted();
        this.unflushedRows = view.unflushed();
        this.segments = view.files().stream().map(IndexInfo::new).toList();
        this.diskBytes = diskBytes;
        this.mergeFailure = mergeFailure;
    }

    /** The version of the folder's format. */
    public int formatVersion() {
        return formatVersion;
    }

    /** The number of items. */
    public long liveRows() {
        return liveRows;
    }

    /** The rows that were deleted or replaced, and that no merge has yet dropped. */
    public long deletedRows() {
        return deletedRows;
    }

    /** The items that are in the log, and in no segment yet. */
    public int unflushedRows() {
        return unflushedRows;
    }

    /** The segments, largest first. */
    public List<IndexInfo> segments() {
        return segments;
    }

    /** The size of the folder's files. */
    public long diskBytes() {
        return diskBytes;
    }

    /** Why merging is failing, if it is. Only the writer knows. */
    public Optional<AmphibException> mergeFailure() {
        return Optional.ofNullable(mergeFailure);
    }

    /** Sums the catalogue up, for people. The wording may change. */
    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%,d live rows, %,d deleted, %d segments, %,.1f MB",
                liveRows,
                deletedRows,
                segments.size(),
                diskBytes / 1e6);
    }
}
