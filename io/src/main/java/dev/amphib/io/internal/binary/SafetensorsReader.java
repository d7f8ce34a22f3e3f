package dev.amphib.io.internal.binary;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.amphib.io.internal.source.Contents;
import dev.amphib.io.internal.source.Element;
import dev.amphib.io.internal.source.Matrix;
import dev.amphib.io.internal.source.Names;
import dev.amphib.io.internal.source.Source;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A safetensors file: the length of a JSON header, the header, then the tensors' bytes. */
public final class SafetensorsReader {
    private static final int MAX_HEADER_BYTES = 16 << 20;
    private static final Pattern TYPE = Pattern.compile("([FIU])(8|16|32|64)");

    private record Entry(Tensor tensor, List<Long> offsets) {}

    private SafetensorsReader() {}

    public static Contents read(Source source) throws IOException {
        MemorySegment file = source.map();
        long length = file.byteSize() < Long.BYTES ? -1 : file.get(Element.LONG, 0);
        if (length < 0 || length > Math.min(MAX_HEADER_BYTES, file.byteSize() - Long.BYTES)) {
            throw source.fault("is cut short or is not safetensors: its header claims more than the file holds");
        }
        List<Entry> entries =
                readHeader(source, file.asSlice(Long.BYTES, length).toArray(ValueLayout.JAVA_BYTE));
        List<Tensor> tensors = entries.stream().map(Entry::tensor).toList();
        Entry entry = entries.get(Tensor.choose(source, tensors));
        long bytes = entry.tensor().checkedBytes(source);
        List<Long> offsets = entry.offsets();
        if (offsets.size() != 2 || offsets.getFirst() < 0 || offsets.getLast() - offsets.getFirst() != bytes) {
            throw source.fault(
                    "gives tensor " + Names.quote(entry.tensor().name()) + " offsets that do not fit its shape");
        }
        MemorySegment data = file.asSlice(Long.BYTES + length);
        data = data.asSlice(Math.min(offsets.getFirst(), data.byteSize()));
        return new Contents(
                entry.tensor().toMatrix(source, "safetensors", data, LITTLE_ENDIAN, Matrix.Layout.BY_ROW),
                null,
                null,
                Tensor.includesTruth(tensors));
    }

    private static List<Entry> readHeader(Source source, byte[] header) {
        return source.throughLibrary("safetensors", () -> {
            List<Entry> entries = new ArrayList<>();
            try (JsonParser json = new JsonFactory().createParser(header)) {
                json.nextToken();
                for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
                    if (json.nextToken() == JsonToken.START_OBJECT && !name.equals("__metadata__")) {
                        entries.add(readEntry(json, name));
                    } else {
                        json.skipChildren();
                    }
                }
            }
            return entries;
        });
    }

    private static Entry readEntry(JsonParser json, String name) throws IOException {
        String type = "";
        List<Long> shape = List.of();
        List<Long> offsets = List.of();
        for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
            json.nextToken();
            switch (field) {
                case "dtype" -> type = json.getText();
                case "shape" -> shape = readLongs(json);
                case "data_offsets" -> offsets = readLongs(json);
                default -> json.skipChildren();
            }
        }
        Matcher plain = TYPE.matcher(type);
        Element element = plain.matches()
                ? Element.of(Character.toLowerCase(type.charAt(0)), Integer.parseInt(plain.group(2)) / Byte.SIZE)
                : type.equals("BF16") ? Element.BFLOAT16 : null;
        return new Entry(new Tensor(name, shape, element, Names.quote(type)), offsets);
    }

    private static List<Long> readLongs(JsonParser json) throws IOException {
        List<Long> values = new ArrayList<>();
        while (json.nextToken() != JsonToken.END_ARRAY) {
            values.add(json.getLongValue());
        }
        return values;
    }
}
