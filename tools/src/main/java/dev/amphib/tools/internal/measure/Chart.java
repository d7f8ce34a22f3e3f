package dev.amphib.tools.internal.measure;

import dev.amphib.AmphibException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A line chart as self-contained SVG. */
public record Chart(
        String title, String xLabel, Scale xScale, String yLabel, Scale yScale, Map<String, List<Point>> series) {
    private static final int WIDTH = 640;
    private static final int HEIGHT = 380;
    private static final int LEFT = 72;
    private static final int RIGHT = WIDTH - 150;
    private static final int TOP = 36;
    private static final int BOTTOM = HEIGHT - 48;
    private static final List<String> COLOURS =
            List.of("#009e73", "#d55e00", "#e69f00", "#0072b2", "#56b4e9", "#882255", "#cc79a7", "#555555");

    public record Point(double x, double y) {}

    public enum Scale {
        LINEAR,
        LOG,
        /** For shares near 1: 0.9, 0.99 and 0.999 are evenly spaced. */
        NINES;

        double apply(double value) {
            return switch (this) {
                case LINEAR -> value;
                case LOG -> Math.log10(Math.max(value, 1e-9));
                case NINES -> -Math.log10(Math.max(1 - value, 1e-5));
            };
        }

        double[] ticks(double low, double high) {
            double step = Math.pow(10, Math.floor(Math.log10(high - low)));
            double spacing = (high - low) / step < 3 ? step / 2 : step;
            var candidates = switch (this) {
                case LINEAR -> IntStream.rangeClosed(0, 12).mapToDouble(i -> (Math.floor(low / spacing) + i) * spacing);
                case LOG ->
                    IntStream.range(-9, 36)
                            .filter(i -> high - low < 3.5 || i % 3 == 0)
                            .mapToDouble(
                                    i -> Math.pow(10, Math.floorDiv(i, 3)) * new int[] {1, 2, 5}[Math.floorMod(i, 3)]);
                case NINES -> Arrays.stream(new double[] {0, 0.5, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999, 0.99999});
            };
            return candidates
                    .filter(tick -> apply(tick) >= low && apply(tick) <= high)
                    .toArray();
        }
    }

    private record Axis(Scale scale, double low, double high, double from, double to) {
        static Axis of(Scale scale, List<Point> points, ToDoubleFunction<Point> value, double from, double to) {
            var range = points.stream().mapToDouble(value).map(scale::apply).summaryStatistics();
            double low = points.isEmpty() || scale == Scale.LINEAR ? 0 : range.getMin();
            double high = points.isEmpty() ? 1 : range.getMax();
            double margin = Math.max(0.04 * (high - low), scale == Scale.LOG ? 0.12 : 0.01);
            return new Axis(scale, low - margin, high + margin, from, to);
        }

        double place(double value) {
            return from + (scale.apply(value) - low) / (high - low) * (to - from);
        }
    }

    public String svg() {
        List<Point> all = series.values().stream().flatMap(List::stream).toList();
        Axis x = Axis.of(xScale, all, Point::x, LEFT, RIGHT);
        Axis y = Axis.of(yScale, all, Point::y, BOTTOM, TOP);
        StringBuilder svg = new StringBuilder(String.format(
                Locale.ROOT,
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d' font-family='sans-serif' font-size='12' role='img'>%n"
                        + "<rect width='100%%' height='100%%' fill='white'/>%n",
                WIDTH,
                HEIGHT));
        svg.append(text(LEFT, 20, "font-size='15' font-weight='bold'", title));
        for (double tick : xScale.ticks(x.low(), x.high())) {
            svg.append(line(List.of(new Point(x.place(tick), TOP), new Point(x.place(tick), BOTTOM)), "#e3e3e3", 1));
            svg.append(text(x.place(tick), BOTTOM + 16, "text-anchor='middle'", label(tick)));
        }
        for (double tick : yScale.ticks(y.low(), y.high())) {
            svg.append(line(List.of(new Point(LEFT, y.place(tick)), new Point(RIGHT, y.place(tick))), "#e3e3e3", 1));
            svg.append(text(LEFT - 6, y.place(tick) + 4, "text-anchor='end'", label(tick)));
        }
        svg.append(text((LEFT + RIGHT) / 2.0, HEIGHT - 10, "text-anchor='middle'", xLabel));
        svg.append(text(-(TOP + BOTTOM) / 2.0, 16, "text-anchor='middle' transform='rotate(-90)'", yLabel));
        int number = 0;
        for (Map.Entry<String, List<Point>> entry : series.entrySet()) {
            String colour = COLOURS.get(number % COLOURS.size());
            List<Point> placed = entry.getValue().stream()
                    .map(point -> new Point(x.place(point.x()), y.place(point.y())))
                    .toList();
            svg.append(line(placed, colour, 2));
            placed.forEach(point -> svg.append(String.format(
                    Locale.ROOT, "<circle cx='%.1f' cy='%.1f' r='2.5' fill='%s'/>", point.x(), point.y(), colour)));
            double row = TOP + 10 + 18 * number++;
            svg.append(line(List.of(new Point(RIGHT + 10, row), new Point(RIGHT + 26, row)), colour, 3));
            svg.append(text(RIGHT + 30, row + 4, "", entry.getKey()));
        }
        return svg.append("</svg>\n").toString();
    }

    private static String line(List<Point> points, String colour, int width) {
        return points.stream()
                .map(point -> String.format(Locale.ROOT, "%.1f,%.1f", point.x(), point.y()))
                .collect(Collectors.joining(
                        " ",
                        "<polyline fill='none' stroke='" + colour + "' stroke-width='" + width + "' points='",
                        "'/>\n"));
    }

    private static String text(double x, double y, String attributes, String content) {
        return String.format(Locale.ROOT, "<text x='%.1f' y='%.1f' %s>%s</text>%n", x, y, attributes, escape(content));
    }

    private static String label(double value) {
        if (value >= 1e4) {
            return value >= 1e6 ? label(value / 1e6) + "M" : label(value / 1e3) + "k";
        }
        return new BigDecimal(value, new MathContext(6)).stripTrailingZeros().toPlainString();
    }

    /** Keeps users' text as text in SVG and HTML. */
    public static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;")
                .replaceAll("\\p{Cntrl}", " ");
    }

    /** Writes a chart, or any other report. */
    public static void save(Path file, String content) {
        try {
            Files.createDirectories(file.toAbsolutePath().getParent());
            Files.writeString(file, content);
        } catch (IOException e) {
            throw AmphibException.of(file, e);
        }
    }
}
