package dev.amphib;

import static dev.amphib.AmphibException.Reason.BAD_INPUT;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2026-01-20                             | 2026-01-20T00:00:00Z
            2026/1/20 9:05                         | 2026-01-20T09:05:00Z
            2026-01-20 10:00:00.25                 | 2026-01-20T10:00:00.250Z
            2026-01-20T12:00:00+02:00              | 2026-01-20T10:00:00Z
            2026-01-20 10:00:00+00                 | 2026-01-20T10:00:00Z
            2026-01-20 10:00:00.123456789 UTC      | 2026-01-20T10:00:00.123456Z
            2026-01-20T11:00+01:00[Europe/Berlin]  | 2026-01-20T10:00:00Z
            Tue, 20 Jan 2026 10:00:00 GMT          | 2026-01-20T10:00:00Z
            20-JAN-26                              | 2026-01-20T00:00:00Z
            January 20th, 2026 at 12:30 AM         | 2026-01-20T00:30:00Z
            Sept. 3, 2026 1:00:00 pm -0500         | 2026-09-03T18:00:00Z
            03.02.2026 10:00                       | 2026-02-03T10:00:00Z
            2/13/26                                | 2026-02-13T00:00:00Z
            13/02/2026                             |
            2026-02-30                             |
            2026.1.2                               |
            20 Foo 2026                            |
            """)
    void theUsualSpellingsAreRead(String text, Instant time) {
        assertThat(Times.parse(text, false).orElse(null)).isEqualTo(time);
    }

    private static void put(Catalogue shop, Object... values) {
        Arrays.stream(values).forEach(value -> shop.put(value.toString(), new float[] {1}, Map.of("at", value)));
    }

    private static List<String> where(Catalogue shop, String condition) {
        List<String> found = shop.search(
                        new float[] {1}, 10_000, SearchOptions.exact().where(Condition.parse(condition)))
                .ids();
        assertThat(shop.count(Condition.parse(condition))).isEqualTo(found.size());
        return found;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void textThatSpellsTimesComparesAsTimesAndStaysText(boolean isMerged) {
        try (Catalogue shop = Catalogue.open(folder)) {
            put(
                    shop,
                    "2026-01-20 10:00:00",
                    "2026-01-20 12:00:00",
                    "2026-01-20T12:00:00+02:00",
                    "19 Jan 2026",
                    "unknown");
            if (isMerged) {
                shop.merge();
            }
            assertThat(where(shop, "at < '2026-01-20T11:00:00Z'"))
                    .containsOnly("2026-01-20 10:00:00", "2026-01-20T12:00:00+02:00", "19 Jan 2026");
            assertThat(where(shop, "at IN ('2026-01-19', 'unknown')")).containsOnly("19 Jan 2026", "unknown");
            assertThat(where(shop, "at LIKE '2026-01-20 %'")).hasSize(2);
            assertThat(shop.attributes()).containsEntry("at", AttributeType.TEXT);
        }
    }

    @Test
    void manyTextsInTheOrderOfTheirTimesOrNot() {
        for (String pattern : List.of("yyyy-MM-dd HH:mm:ss", "dd/MM/yyyy HH:mm")) {
            LocalDateTime start = LocalDateTime.of(2026, 1, 1, 0, 0);
            try (Catalogue shop = Catalogue.open(folder.resolve("" + pattern.length()))) {
                shop.putAll(
                        Ids.of(2000, Integer::toString),
                        Vectors.of(Data.gaussian(2000, 1, 1)),
                        Attributes.of(
                                2000,
                                Map.of("at", AttributeType.TEXT),
                                row -> Map.of(
                                        "at", start.plusHours(row).format(DateTimeFormatter.ofPattern(pattern)))));
                assertThat(shop.count(Condition.between("at", LocalDate.of(2026, 1, 31), start.plusDays(33))))
                        .isEqualTo(3 * 24 + 1);
            }
        }
    }

    @Test
    void dayAndMonthAreSettledByTheOtherValuesOrByTheUser() {
        try (Catalogue shop = Catalogue.open(folder)) {
            put(shop, "07/02/2026", "03/01/2026");
            Data.assertFails(BAD_INPUT, () -> where(shop, "at >= '2026-03-01'"), "day or the month");
            Data.assertFails(
                    BAD_INPUT, () -> shop.alter(new Alteration().type("at", AttributeType.TIME)), "day or the month");
            assertThat(where(shop, "at = '07/02/2026'")).hasSize(1);
            put(shop, "20/03/2026");
            assertThat(where(shop, "at >= '2026-03-01'")).containsOnly("20/03/2026");
            shop.alter(new Alteration().type("at", AttributeType.TIME));
            assertThat(shop.get("07/02/2026").orElseThrow().attributes())
                    .containsEntry("at", Instant.parse("2026-02-07T00:00:00Z"));
            Data.assertFails(BAD_INPUT, () -> put(shop, "04/05/2026"), "day or the month");
        }
    }

    @Test
    void timesSurviveTheLogAndASegment() {
        Instant time = Instant.parse("1969-07-20T20:17:40.123456Z");
        try (Catalogue shop = Catalogue.open(folder)) {
            put(shop, time, LocalDate.of(9999, 12, 31), "20 Jan 2026");
        }
        try (Catalogue shop = Catalogue.open(folder)) {
            shop.merge();
            assertThat(shop.get(time.toString()).orElseThrow().attributes()).containsEntry("at", time);
            assertThat(where(shop, "at > '1969-07-20 21:17:41+01:00'")).containsOnly("9999-12-31", "20 Jan 2026");
            Data.assertFails(BAD_INPUT, () -> where(shop, "at > 'soon'"), "holds times");
        }
    }
}
