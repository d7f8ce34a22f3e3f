package dev.amphib;

/**
 * What a {@link RecallAudit} has found in its latest queries.
 *
 * @param queries how many it rests on, at most 1,000
 * @param asked the mean recall that they asked for
 * @param delivered the mean share of their true answers that they got
 * @param low with {@code high}, an interval that holds the recall of all such queries at least 95 times in 100
 * @param high see {@code low}
 */
public record AuditedRecall(int queries, double asked, double delivered, double low, double high) {}
