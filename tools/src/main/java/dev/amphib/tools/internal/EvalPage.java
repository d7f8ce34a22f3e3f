package dev.amphib.tools.internal;

import dev.amphib.tools.internal.measure.Chart;
import dev.amphib.tools.internal.measure.Evaluation;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What eval measured, as one self-contained page. */
final class EvalPage {
    /** The axis of nines has no place for a recall of 1. */
    private static final double HIGHEST_DRAWN = 0.9999;

    private EvalPage() {}

    static String of(String title, String description, List<EvalCommand.Point> points) {
        Map<String, List<Chart.Point>> series = points.stream()
                .sorted(Comparator.comparingDouble(point -> point.quality().scored()))
                .collect(Collectors.groupingBy(
                        point -> point.target() == null ? "by ef" : "by target",
                        TreeMap::new,
                        Collectors.mapping(
                                point -> new Chart.Point(
                                        Math.min(HIGHEST_DRAWN, point.quality().recall()), point.speed()),
                                Collectors.toList())));
        return "<!doctype html>\n<html lang='en'><meta charset='utf-8'><title>" + Chart.escape(title) + "</title>\n"
                + "<style>body{font-family:sans-serif;margin:2em}td,th{padding:.2em .8em;text-align:right}</style>\n"
                + "<p>" + Chart.escape(description) + "</p>\n"
                + new Chart(title, "recall", Chart.Scale.NINES, "queries a second, one thread", Chart.Scale.LOG, series)
                        .svg()
                + "<table><tr><th>asked<th>recall<th>worst 1%<th>queries/s<th>scored\n"
                + points.stream().map(EvalPage::rowOf).collect(Collectors.joining())
                + "</table></html>\n";
    }

    private static String rowOf(EvalCommand.Point point) {
        Evaluation.Quality quality = point.quality();
        return String.format(
                Locale.ROOT,
                "<tr><td>%s<td>%.4f<td>%.4f<td>%,.0f<td>%,.0f%n",
                point.target() != null ? "recall " + point.target() : quality.ef() == 0 ? "scan" : "ef " + quality.ef(),
                quality.recall(),
                quality.worstPercent(),
                point.speed(),
                quality.scored());
    }
}
