package dev.amphib;

/** How an index keeps its vectors. Scores, exact searches and {@link MagIndex#vector} all use the values as kept. */
public enum Storage {
    /** Four bytes a value, exactly as given. */
    FLOAT32,
    /** Two bytes a value: about three decimal digits, and magnitudes up to 65,504. */
    FLOAT16,
    /** Two bytes a value: about two decimal digits, and nearly the range of float32. */
    BFLOAT16
}
