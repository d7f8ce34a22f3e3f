package dev.amphib.internal.store;

/** A mapped file of a header and checksummed sections. */
public interface FramedFile {
    /** It holds the sections' checksums, and so tells one file from another. */
    Header header();

    /** Checks every byte. */
    void verifyChecksums();

    /** Copies as much of the file as fits, from an offset, and returns how much that is. */
    int readBytes(long offset, byte[] into);
}
