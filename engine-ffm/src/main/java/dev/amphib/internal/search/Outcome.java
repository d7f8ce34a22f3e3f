package dev.amphib.internal.search;

/** How a step of a plan ended. */
enum Outcome {
    EVIDENCE_MET(
            true, "It stopped once it kept meeting the same best rows, which showed that the recall was probably met"),
    POOL_EXHAUSTED(true, "It stopped once it had expanded every node in its pool"),
    ALL_SCANNED(true, "It stopped once every row was scored or ruled out"),
    CUT_SHORT(true, "It was cut short by the cap on work"),
    TOO_DEEP(false, "It gave way, as the rows that it needs proved to lie far from the query's best answers"),
    TOO_LONG(false, "It gave way, as it had run for as long as the next step would take"),
    TOO_FEW(false, "It gave way, as it found too few rows that pass"),
    TOO_MANY(false, "It gave way, as the projections ruled out too few rows");

    final boolean isAnswer;
    final String sentence;

    Outcome(boolean isAnswer, String sentence) {
        this.isAnswer = isAnswer;
        this.sentence = sentence;
    }
}
