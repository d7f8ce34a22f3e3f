package dev.amphib.internal.store.calibration;

/**
 * How a walk's state becomes the one number that is compared with a threshold. Lower is surer.
 *
 * <p>A walk that has found the answers keeps meeting them, as the nodes that it expands list them again and again. One
 * that is lost meets each of its best nodes once. So its <em>doubt</em> is the mean, over those nodes, of one over their
 * sightings. Its <em>match</em> is the score of the last of them. A query that matches the data poorly has its answers
 * scattered over the graph, and must be surer before it stops.
 *
 * @param familiar the match of a typical query, at and above which there is no surcharge
 * @param strange the match of a random direction, at and below which the whole surcharge is due
 */
public record Evidence(float familiar, float strange, float surcharge) {
    public static final Evidence DOUBT_ALONE = new Evidence(0, 0, 0);

    /** The doubt is discounted by this power of the expansions made, so that every walk ends. Part of the format. */
    public static final double PATIENCE = 0.1;

    public double of(double logDoubt, double logExpansions, float match) {
        return weigh(logDoubt, logExpansions, match, familiar, strange, surcharge);
    }

    static double weigh(
            double logDoubt, double logExpansions, float match, double familiar, double strange, double surcharge) {
        double strangeness = match >= familiar ? 0 : match > strange ? (familiar - match) / (familiar - strange) : 1;
        return logDoubt - PATIENCE * logExpansions + surcharge * strangeness;
    }
}
