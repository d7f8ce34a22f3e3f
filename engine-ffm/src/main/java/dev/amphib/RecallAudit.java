package dev.amphib;

import dev.amphib.internal.monitor.Auditor;

/**
 * A running audit of recall, from {@link Searchable#auditRecall}. Its findings are in {@link Statistics#auditedRecall}. It keeps
 * its latest 1,000 queries in memory, and writes them nowhere. Thread-safe.
 *
 * {@snippet class=dev.amphib.examples.Examples region=audit}
 */
public final class RecallAudit implements AutoCloseable {
    private final Auditor auditor;

    RecallAudit(Auditor auditor) {
        this.auditor = auditor;
    }

    /** The latest queries, as {@link Catalogue#calibrate(Vectors)} and {@link IndexBuilder#recalibrate(java.nio.file.Path, Vectors)} take them. */
    public Vectors sample() {
        return Vectors.of(auditor.queries());
    }

    /** Stops the audit. Closing what it audits does too, and closing again does nothing. */
    @Override
    public void close() {
        auditor.close();
    }
}
