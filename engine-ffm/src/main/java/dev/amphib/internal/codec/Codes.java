package dev.amphib.internal.codec;

/** A short stand-in for each node's point, in whole cache lines. */
public sealed interface Codes permits ByteCodes, BitFieldCodes {
    int rowBytes();

    CodeScorer newScorer(Space space);

    /** What the codes are, for people. */
    String describe();
}
