package dev.amphib.io.internal.source;

import dev.amphib.AmphibException;
import dev.amphib.Ids;
import java.io.IOException;

/** Checks decoded rows and collects them, with their ids, in scratch files. */
public final class RowSpool {
    private final Source source;
    private final String unit;
    private final Spool values;
    private final IdSpool ids;
    private final Element element;
    private boolean idsAreRowNumbers = true;
    private boolean idsAreTyped;
    private long rows;
    private int dimension;
    private int count;
    private long place;

    /** The unit is what messages count: "line" or "row". */
    public RowSpool(Source source, String unit) throws IOException {
        this.source = source;
        this.unit = unit;
        this.values = source.spool();
        this.ids = new IdSpool(source, unit);
        // Row numbers past 16 million do not survive float32.
        this.element = source.choices().role == Role.TRUTH ? Element.FLOAT64 : Element.FLOAT32;
    }

    public void startRow(long place) {
        this.place = place;
        count = 0;
    }

    public void add(double value) {
        String problem = Matrix.problemWith(value);
        if (problem != null) {
            throw valueFault(problem);
        }
        if (++count > Source.MAX_DIMENSION) {
            throw fault("has more than " + Source.MAX_DIMENSION + " values, the limit on dimension");
        }
        if (element == Element.FLOAT32) {
            values.room(Float.BYTES).putFloat((float) value);
        } else {
            values.room(Double.BYTES).putDouble(value);
        }
    }

    /** Takes an id that the file marks as text, or that is spelled as it should be. */
    public void addId(String id) {
        idsAreTyped = true;
        addUntypedId(id);
    }

    /** Takes an id that may be an integer spelled as a float. */
    public void addUntypedId(String id) {
        ids.add(id, place);
        idsAreRowNumbers = idsAreRowNumbers && id.equals(Long.toString(rows));
    }

    public void endRow() {
        if (count == 0) {
            throw fault("has no values");
        }
        if (rows > 0 && count != dimension) {
            throw fault("is ragged: it has " + count + " values, but the rows before it have " + dimension);
        }
        dimension = count;
        source.checkShape(++rows, dimension);
    }

    public long rows() {
        return rows;
    }

    /** A fault of the current row. */
    public AmphibException fault(String cause) {
        return source.fault(unit + " " + place + " " + cause);
    }

    /** A fault of the value about to be added. */
    public AmphibException valueFault(String cause) {
        return source.fault(unit + " " + place + ", value " + (count + 1) + ": " + cause);
    }

    public Contents finish() throws IOException {
        idsAreRowNumbers &= !source.choices().keepsRowNumbers || ids.size() == 0;
        Matrix matrix = Matrix.byRow(source, values.map(), rows, dimension, element);
        Ids stored = idsAreTyped ? ids.finish() : WholeIds.respell(source, ids.finish());
        if (stored.size() > 0 && idsAreRowNumbers) {
            source.note("those are just the row numbers");
        }
        return new Contents(matrix, idsAreRowNumbers ? null : stored, null, false);
    }
}
