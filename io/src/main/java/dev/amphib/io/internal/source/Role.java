package dev.amphib.io.internal.source;

/** What a file is read for. */
public enum Role {
    VECTORS("train"),
    QUERIES("test"),
    TRUTH("neighbors");

    /** What ann-benchmarks calls the matrix. */
    public final String matrixName;

    Role(String matrixName) {
        this.matrixName = matrixName;
    }
}
