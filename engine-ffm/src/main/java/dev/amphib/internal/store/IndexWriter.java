package dev.amphib.internal.store;

import dev.amphib.AmphibException;
import dev.amphib.AmphibException.Reason;
import dev.amphib.internal.store.calibration.Calibration;
import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.MappedRegions;
import dev.amphib.internal.util.StagedFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Writes an index file a section at a time. The target is untouched until {@link #commit}. */
public final class IndexWriter implements AutoCloseable {
    private record Pending(Extent extent, MemorySegment padded) {}

    private final Path target;
    private final StagedFile staged;
    private final MappedRegions regions;
    private final List<Pending> sections = new ArrayList<>();

    public IndexWriter(Path target) {
        Faults.checkMappable(target);
        this.target = target;
        try {
            this.staged = StagedFile.beside(target);
        } catch (NoSuchFileException e) {
            throw new AmphibException(Reason.IO, target + ": its folder does not exist", e);
        } catch (IOException e) {
            throw AmphibException.of(target, e);
        }
        this.regions = new MappedRegions(staged.channel());
    }

    public Path folder() {
        return staged.folder();
    }

    /** Fails now if the disk lacks room, rather than after the long work. */
    public void requireSpace(long bytes) {
        try {
            long free = Files.getFileStore(folder()).getUsableSpace();
            if (free < bytes) {
                throw new AmphibException(
                        Reason.IO,
                        String.format(
                                Locale.ROOT,
                                "%s: not enough disk space: this needs %,d MB and %,d MB are free",
                                target,
                                Math.ceilDiv(bytes, 1_000_000),
                                free / 1_000_000));
            }
        } catch (IOException unknown) {
            // Some containers hide the file store. A full disk is still caught when a section is added.
        }
    }

    /** Adds a section of zeros, for the caller to fill. */
    public MemorySegment add(Section section, long length) {
        return add(section.id, section.isRequired(), length);
    }

    public void add(Section section, byte[] content) {
        add(section, content.length).copyFrom(MemorySegment.ofArray(content));
    }

    private MemorySegment add(int id, boolean required, long length) {
        try {
            if (regions.end() == 0) {
                regions.append(Header.PAGE);
            }
            Extent extent = new Extent(id, required, regions.end(), length, 0);
            MemorySegment padded = regions.append(length);
            sections.add(new Pending(extent, padded));
            return padded.asSlice(0, length);
        } catch (IOException e) {
            throw AmphibException.of(target, e);
        }
    }

    /** Copies every section but the stop rules and the pages' checksums, those that this version does not know too. */
    public void copyGraphOf(IndexFile source) {

        for (Extent extent : source.header().extents()) {
            if (extent.id() != Section.CALIBRATION.id && extent.id() != Section.PAGE_CHECKSUMS.id) {
                add(extent.id(), extent.required(), extent.length())
                        .copyFrom(source.sections().content(extent));
            }
        }
    }

    /** Adds the calibration and the header, forces everything to disk, and renames the file into place. */
    public void commit(Shape shape, Calibration calibration) {
        add(Section.CALIBRATION, CalibrationSection.encode(calibration));
        commit(shape);
    }

    /** The same for a {@link ColumnFile}, which has no calibration. */
    public void commit(Shape shape) {
        PageChecksums pages = new PageChecksums(add(Section.PAGE_CHECKSUMS, PageChecksums.bytes(regions.end())));
        List<Extent> extents = new ArrayList<>();
        try {
            for (Pending section : sections) {
                Extent at = section.extent();
                int checksum = at.id() == Section.PAGE_CHECKSUMS.id
                        ? Extent.checksumOf(section.padded())
                        : pages.fill(at.offset(), section.padded());
                extents.add(new Extent(at.id(), at.required(), at.offset(), at.length(), checksum));
                section.padded().force();
            }
            ByteBuffer header = new Header(Header.VERSION, shape, extents).encode();
            while (header.hasRemaining()) {
                staged.channel().write(header, header.position());
            }
            // Windows cannot rename a mapped file.
            regions.unmap();
            staged.commit();
        } catch (IOException e) {
            throw AmphibException.of(target, e);
        } catch (UncheckedIOException e) {
            throw AmphibException.of(target, Objects.requireNonNull(e.getCause()));
        }
    }

    @Override
    public void close() {
        staged.close();
        regions.close();
    }
}
