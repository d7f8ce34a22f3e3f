package dev.amphib.io;

/** The layouts of vector files. Later releases may add more. */
public enum Format {
    /** A NumPy array. */
    NPY,
    /** A NumPy archive, compressed or not. */
    NPZ,
    /** TEXMEX rows of float32. */
    FVECS,
    /** TEXMEX rows of unsigned bytes. */
    BVECS,
    /** TEXMEX rows of int32. */
    IVECS,
    /** A Big-ANN matrix of float32. */
    FBIN,
    /** A Big-ANN matrix of unsigned bytes. */
    U8BIN,
    /** A Big-ANN matrix of signed bytes. */
    I8BIN,
    /** A Big-ANN matrix of int32, or its ground truth: int32 rows followed by their distances. */
    IBIN,
    /** An HDF5 file, such as those of ann-benchmarks. */
    HDF5,
    /** A Parquet file, or a folder of part files. */
    PARQUET,
    /** A safetensors file. */
    SAFETENSORS,
    /** A word and its values on each line, as word2vec, GloVe and fastText write them. */
    WORD2VEC,
    /** The binary form of word2vec. */
    WORD2VEC_BINARY,
    /** A table with commas, semicolons, tabs or bars between its cells. */
    CSV,
    /** A table with tabs between its cells. */
    TSV,
    /** A table with spaces between its cells. */
    TEXT,
    /** JSON Lines, or one JSON array of rows. */
    JSONL,
    /** An Arrow or Feather file, or a folder of them, such as Hugging Face's {@code datasets} saves. */
    ARROW
}
