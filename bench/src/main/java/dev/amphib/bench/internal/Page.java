package dev.amphib.bench.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.amphib.internal.codec.kernel.Kernels;
import dev.amphib.tools.internal.measure.Chart;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** A self-contained HTML report. Its tables also go to standard output, as Markdown. */
final class Page {
    private final StringBuilder html = new StringBuilder();

    Page(String title) {
        html.append(
                        "<!doctype html><html lang='en'><meta charset='utf-8'><meta name='viewport' content='width=device-width'><title>")
                .append(Chart.escape(title))
                .append(
                        "</title><style>body{font:15px sans-serif;max-width:1320px;margin:2em auto;padding:0 1em}svg{max-width:100%;height:auto}"
                                + "table{border-collapse:collapse;margin:1em 0}td,th{padding:.3em .8em;border-bottom:1px solid #ddd;text-align:right}"
                                + "td:first-child,th:first-child{text-align:left}</style>");
        add("h1", title);
        paragraph(machine());
    }

    static String machine() {
        String cpu;
        try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
            cpu = lines.filter(line -> line.startsWith("model name"))
                    .map(line -> line.replaceFirst(".*: ", ""))
                    .findFirst()
                    .orElse("");
        } catch (IOException notLinux) {
            cpu = "";
        }
        return (cpu + " " + System.getProperty("os.arch")).strip() + ", "
                + Runtime.getRuntime().availableProcessors() + " cores, " + Kernels.VECTOR_BITS
                + "-bit SIMD, JDK " + Runtime.version();
    }

    private void add(String tag, String text) {
        html.append("<")
                .append(tag)
                .append(">")
                .append(Chart.escape(text))
                .append("</")
                .append(tag)
                .append(">");
    }

    void heading(String text) {
        add("h2", text);
        Bench.CONSOLE.print("%n## %s", text);
    }

    void paragraph(String text) {
        add("p", text);
        Bench.CONSOLE.print("%s", text);
    }

    void chart(Chart chart) {
        html.append(chart.svg());
    }

    void table(List<String> header, List<List<String>> rows) {
        html.append("<table><tr>");
        header.forEach(cell -> add("th", cell));
        Bench.CONSOLE.print("%n| %s |%n|%s", String.join(" | ", header), "---|".repeat(header.size()));
        for (List<String> row : rows) {
            html.append("<tr>");
            row.forEach(cell -> add("td", cell));
            Bench.CONSOLE.print("| %s |", String.join(" | ", row));
        }
        html.append("</table>");
    }

    /** A figure with so many decimals, or a dash for one that was never reached. */
    static String figure(double value, int decimals) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, "%,." + decimals + "f", value) : "-";
    }

    void save(Path folder, String name, Object data) {
        try {
            Chart.save(
                    folder.resolve(name + ".json"),
                    new ObjectMapper()
                            .writerWithDefaultPrettyPrinter()
                            .writeValueAsString(Map.of("machine", machine(), "results", data)));
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
        Chart.save(folder.resolve(name + ".html"), html + "</html>\n");
        Bench.CONSOLE.note("wrote " + folder.resolve(name) + ".html and .json");
    }
}
