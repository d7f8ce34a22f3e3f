package dev.amphib.tools.internal;

import dev.amphib.Ids;
import dev.amphib.MagIndex;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** A filter's ids as an index spells them: where its ids are integers, 101.0 is 101. */
record IndexSpelling(Ids given, MagIndex index) implements Ids {
    private static final Pattern FLOAT = Pattern.compile("-?\\d{1,15}+(\\.0*+|(\\.\\d{6,20}+)[eE]\\+(0\\d|1[0-4]))");

    @Override
    public int size() {
        return given.size();
    }

    @Override
    public String get(int position) {
        String id = given.get(position);
        return FLOAT.matcher(id).matches() && index.info().hasIntegerIds()
                ? new BigDecimal(id).stripTrailingZeros().toPlainString()
                : id;
    }

    @Override
    public String name() {
        return given.name();
    }

    @Override
    public String placeOf(int position) {
        return given.placeOf(position);
    }
}
