package dev.amphib.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.AttributeType;
import dev.amphib.Batch;
import dev.amphib.Catalogue;
import dev.amphib.Condition;
import dev.amphib.Item;
import dev.amphib.Searchable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ItemExportTest {
    private static final List<String> TEXTS =
            List.of("", " padded ", "=1+1", "'quoted", "007", "NULL", "a,\"b\"\r\nc", "2026-01-02", "é😀", "[1, 2]");

    @TempDir
    Path folder;

    private Catalogue shop() {
        Catalogue shop = Catalogue.open(folder.resolve("shop"));
        SplittableRandom random = new SplittableRandom(1);
        Batch batch = new Batch();
        for (int row = 0; row < 60; row++) {
            Map<String, Object> values = new HashMap<>(Map.of(
                    "count", random.nextLong(),
                    "whole", (double) row,
                    "share", random.nextDouble(),
                    "flag", random.nextBoolean(),
                    "title", TEXTS.get(row % TEXTS.size()),
                    "tags", TEXTS.subList(0, row % 4),
                    "at", Instant.EPOCH.plus(random.nextLong(-1L << 50, 1L << 51), ChronoUnit.MICROS),
                    "id", "an attribute",
                    "vector", row));
            values.keySet().stream().sorted().toList().stream()
                    .filter(_ -> random.nextInt(5) == 0)
                    .forEach(values::remove);
            batch.put(
                    List.of("" + row, row + ".0", "0" + row, "=" + row).get(row % 4),
                    new float[] {random.nextFloat(), Float.MIN_VALUE, -1e30f},
                    values);
        }
        shop.write(batch);
        shop.update("0", Collections.singletonMap("unset", null));
        return shop;
    }

    private static Map<String, List<Object>> itemsOf(Searchable items, Condition condition) {
        return items.items(condition)
                .collect(
                        Collectors.toMap(Item::id, item -> List.of(Arrays.toString(item.vector()), item.attributes())));
    }

    @ParameterizedTest
    @ValueSource(strings = {"items.parquet", "items.jsonl", "items.csv"})
    void anExportIsReadBackToAnEqualCatalogue(String name) {
        Condition most = Condition.parse("whole IS NULL OR whole > 3");
        try (Catalogue shop = shop();
                Catalogue copy = Catalogue.open(folder.resolve("copy"))) {
            assertThat(ItemExport.write(shop, most, folder.resolve(name))).isEqualTo(shop.count(most));
            try (VectorFile file = VectorFile.open(
                    folder.resolve(name),
                    ReadOptions.vectors()
                            .keepColumns(List.copyOf(shop.attributeTypes().keySet())))) {
                copy.putAll(file.ids().orElseThrow(), file, file.attributes().orElseThrow());
            }
            assertThat(copy.attributeTypes()).isEqualTo(shop.attributeTypes());
            assertThat(itemsOf(copy, Condition.parse("TRUE"))).isEqualTo(itemsOf(shop, most));
        }
    }

    @Test
    void anotherReaderOfParquetFindsTheSameValues() throws SQLException {
        Path path = folder.resolve("items.parquet");
        try (Catalogue shop = shop();
                var connection = DriverManager.getConnection("jdbc:duckdb:");
                var sql = connection.createStatement()) {
            ItemExport.write(shop, Condition.parse("TRUE"), path);
            List<List<Object>> found = new ArrayList<>();
            try (var rows = sql.executeQuery(
                    "SELECT #1, #2[1], count, share, flag, title, len(tags), epoch_us(\"at\") FROM '" + path + "'")) {
                while (rows.next()) {
                    Object[] row = new Object[8];
                    for (int column = 0; column < row.length; column++) {
                        row[column] = rows.getObject(column + 1);
                    }
                    found.add(Arrays.asList(row));
                }
            }
            assertThat(found)
                    .containsExactlyInAnyOrderElementsOf(shop.items(Condition.parse("TRUE"))
                            .map(item -> {
                                Map<String, Object> values = item.attributes();
                                return Arrays.<Object>asList(
                                        item.id(),
                                        item.vector()[0],
                                        values.get("count"),
                                        values.get("share"),
                                        values.get("flag"),
                                        values.get("title"),
                                        values.get("tags") instanceof List<?> tags ? (Object) (long) tags.size() : null,
                                        values.get("at") instanceof Instant at
                                                ? (Object) ChronoUnit.MICROS.between(Instant.EPOCH, at)
                                                : null);
                            })
                            .toList());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Prices\n\nID;price;stock\r\na;1,5;\r\nz;2;3,0\r\n",
                "{\"id\": \"a\", \"price\": 1.5, \"stock\": null}\n{\"id\": \"b\"}\n{\"id\": \"z\", \"stock\": 3.0}"
            })
    void aFileOfUpdatesSetsAndClearsOnlyWhatItNames(String text) throws IOException {
        try (Catalogue shop = Catalogue.open(folder.resolve("shop"))) {
            List.of("a", "b")
                    .forEach(id -> shop.put(id, new float[] {1}, Map.of("price", 9.0, "stock", 9, "brand", "x")));
            try (UpdateFile updates =
                    UpdateFile.open(Files.writeString(folder.resolve("updates"), text), ReadOptions.itemsOf(shop))) {
                assertThat(Forms.listOf(shop.updateAll(updates.ids(), updates))).containsExactly("z");
            }
            assertThat(shop.attributeTypes()).containsEntry("stock", AttributeType.INTEGER);
            assertThat(shop.items(Condition.parse("TRUE")).map(Item::attributes))
                    .containsExactlyInAnyOrder(
                            Map.of("price", 1.5, "brand", "x"), Map.of("price", 9.0, "stock", 9L, "brand", "x"));
        }
    }
}
