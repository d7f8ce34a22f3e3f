package dev.amphib.internal.build.calibrate;

/** What an index is among the rows that its queries are meant for, which decides how it is calibrated. */
public enum Scope {
    /** All of them, so its vectors are fair stand-ins for queries. */
    WHOLE,
    /** Perhaps only some kinds, as in a catalogue. Queries for the absent kinds must be provided for too. */
    PART,
    /** The same, and too small a part to repay a second route, which doubles the time of the calibration. */
    MINOR_PART
}
