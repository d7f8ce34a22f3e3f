/** Reads vectors and ids as other tools write them, and writes search results. */
module dev.amphib.io {
    requires transitive dev.amphib;
    requires com.fasterxml.jackson.core;
    requires de.siegmar.fastcsv;
    requires dev.hardwood.core;
    requires com.github.luben.zstd_jni;
    requires flatbuffers.java;
    requires io.jhdf;
    requires org.apache.arrow.format;
    requires org.apache.commons.compress;
    requires org.lz4.java;
    requires parquet.format.structures;
    requires static org.jspecify;

    exports dev.amphib.io;
}
