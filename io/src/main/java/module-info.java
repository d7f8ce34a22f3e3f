/** Reads vectors and ids as other tools write them, and writes search results. */
module dev.amphib.io {
    requires transitive dev.amphib;
    requires com.fasterxml.jackson.core;
    requires de.siegmar.fastcsv;
    requires dev.hardwood.core;
    requires io.jhdf;
    requires static org.jspecify;

    exports dev.amphib.io;
}
