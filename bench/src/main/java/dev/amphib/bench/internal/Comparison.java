package dev.amphib.bench.internal;

import java.util.List;
import java.util.Map;

/** What a comparison on one set found. Its components are the fields of the JSON. */
record Comparison(
        String set,
        int rows,
        int dimension,
        List<Build> builds,
        Map<String, String> skipped,
        List<Sweep> sweeps,
        List<Cell> cells) {
    static final String OURS = "Amphib";

    record Build(String rival, double seconds, long fileBytes) {}

    record Measure(String rival, int ef, double recall, double scored, double qps) {}

    record Sweep(String rival, int k, List<Measure> points) {}

    /**
     * The rivals that reach one recall at one k, each at its smallest sufficient ef.
     *
     * @param speedUps our speed over each library's at its best input and mode, as the median of interleaved rounds
     * @param timeOverLimit our time over that of only fetching and scoring the same vectors
     */
    record Cell(int k, double recall, List<Measure> rivals, Map<String, Double> speedUps, double timeOverLimit) {
        /** Zero if the rival does not reach the recall. */
        double qpsOf(String rival) {
            return rivals.stream()
                    .filter(measure -> measure.rival().equals(rival))
                    .mapToDouble(Measure::qps)
                    .sum();
        }
    }
}
