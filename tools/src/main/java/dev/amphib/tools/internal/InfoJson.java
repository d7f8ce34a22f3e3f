package dev.amphib.tools.internal;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.amphib.AttributeType;
import dev.amphib.Catalogue;
import dev.amphib.CatalogueInfo;
import dev.amphib.IndexInfo;
import dev.amphib.MagIndex;
import dev.amphib.Searchable;
import dev.amphib.tools.internal.console.Console;
import dev.amphib.tools.internal.flags.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** What a file or a folder can tell, as the fields of a JSON object. Programs read them, so they may only be added to. */
final class InfoJson {
    private InfoJson() {}

    static void write(Path path, JsonGenerator out) throws IOException {
        if (!Files.isDirectory(path)) {
            try (MagIndex index = MagIndex.open(path)) {
                writeWhole("index", index, List.of(index.info()), out);
                writeSizes(index.info().formatVersion(), 0, 0, 0, index.info().fileBytes(), out);
            }
            return;
        }
        try (Catalogue catalogue = Folders.read(path)) {
            CatalogueInfo info = catalogue.info();
            boolean isCatalogue = Folders.shardsIn(path).isEmpty();
            writeWhole(isCatalogue ? "catalogue" : "shards", catalogue, info.segments(), out);
            writeSizes(
                    isCatalogue
                            ? info.formatVersion()
                            : info.segments().getFirst().formatVersion(),
                    info.deletedRows(),
                    info.unflushedRows(),
                    catalogue.statistics().mergesDue(),
                    info.diskBytes(),
                    out);
        }
    }

    private static void writeWhole(String kind, Searchable items, List<IndexInfo> segments, JsonGenerator out)
            throws IOException {
        out.writeStringField("kind", kind);
        out.writeNumberField("items", items.count());
        out.writeNumberField("dimension", items.dimension());
        out.writeStringField("metric", Console.nameOf(items.metric()));
        out.writeObjectFieldStart("attributes");
        for (Map.Entry<String, AttributeType> attribute : items.attributeTypes().entrySet()) {
            out.writeStringField(attribute.getKey(), Console.nameOf(attribute.getValue()));
        }
        out.writeEndObject();
        out.writeObjectFieldStart("labels");
        for (Map.Entry<String, String> label :
                (items instanceof Catalogue catalogue ? catalogue.labels() : Map.<String, String>of()).entrySet()) {
            out.writeStringField(label.getKey(), label.getValue());
        }
        out.writeEndObject();
        out.writeArrayFieldStart("segments");
        for (IndexInfo segment : segments) {
            writeSegment(segment, out);
        }
        out.writeEndArray();
    }

    private static void writeSizes(
            int format, long deleted, int unflushed, int mergesDue, long bytes, JsonGenerator out) throws IOException {
        out.writeNumberField("formatVersion", format);
        out.writeNumberField("deletedRows", deleted);
        out.writeNumberField("unflushedRows", unflushed);
        out.writeNumberField("mergesDue", mergesDue);
        out.writeNumberField("bytes", bytes);
    }

    private static void writeSegment(IndexInfo segment, JsonGenerator out) throws IOException {
        out.writeStartObject();
        out.writeNumberField("formatVersion", segment.formatVersion());
        out.writeNumberField("distinctVectors", segment.distinctVectors());
        out.writeStringField("storage", Console.nameOf(segment.storage()));
        out.writeStringField("ids", !segment.hasIds() ? "rows" : segment.hasIntegerIds() ? "integers" : "text");
        out.writeBooleanField("hasGraph", segment.euclideanEdges() > 0);
        out.writeNumberField("meanDegree", segment.meanEuclideanDegree() + segment.meanDominatorDegree());
        out.writeBooleanField("calibratedOnSample", segment.calibratedOnSample());
        out.writeNumberField("bytes", segment.fileBytes());
        out.writeObjectFieldStart("sectionBytes");
        for (Map.Entry<String, Long> section : segment.sectionBytes().entrySet()) {
            out.writeNumberField(section.getKey(), section.getValue());
        }
        out.writeEndObject();
        out.writeEndObject();
    }
}
