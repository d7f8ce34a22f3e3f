package dev.amphib.internal.search.filter;

import dev.amphib.AttributeType;
import dev.amphib.internal.store.table.AttributeColumn;
import dev.amphib.internal.store.table.AttributeTable;

/** The slots that have one of some codes in a column. Under tags, that is one code or all of them. */
record CodeClause(AttributeTable table, AttributeColumn column, CodeRanges codes, long posted) implements Clause {
    /** Postings of many codes come in no useful order. From one slot in so many, reading the column in order pays. */
    private static final int SEQUENTIAL_FROM = 6;

    private static final int FEW_CODES = 16;

    static CodeClause of(AttributeTable table, AttributeColumn column, CodeRanges codes) {
        long posted = 0;
        for (int range = 0; range < codes.size(); range++) {
            posted += column.start(codes.to(range)) - column.start(codes.from(range));
        }
        return new CodeClause(table, column, codes, posted);
    }

    @Override
    public boolean test(int slot) {
        return column.layout().isListed() ? table.anyListed(column, slot, codes) : codes.test(column.code(slot));
    }

    @Override
    public int keep(int[] slots, int count) {
        return codes.size() == 1 && !column.layout().isListed()
                ? column.keep(slots, count, codes.from(0), codes.to(0))
                : Clause.super.keep(slots, count);
    }

    private boolean hasManyCodes(int many) {
        return codes.size() > 0 && codes.to(codes.size() - 1) - codes.from(0) >= many;
    }

    /** Not so where the postings leave out missing slots, or hold a slot for each of its tags. */
    @Override
    public boolean isCounted() {
        return !(column.layout().sparse() && codes.test(AttributeColumn.MISSING))
                && !(column.layout().type() == AttributeType.TAGS && hasManyCodes(2));
    }

    @Override
    public long reach() {
        return isCounted() ? posted : table.slots();
    }

    @Override
    public boolean list(int[] buffer, Sink sink) {
        if (!isCounted()
                || (codes.size() == 1
                        && !column.layout().isListed()
                        && hasManyCodes(FEW_CODES)
                        && posted > table.slots() / SEQUENTIAL_FROM)) {
            return Clause.listAll(table.slots(), buffer, (slots, count) -> sink.accept(slots, keep(slots, count)));
        }
        // Short runs share a batch, as a long list may have one for each slot.
        int size = 0;
        for (int range = 0; range < codes.size(); range++) {
            int start = column.start(codes.from(range));
            int length = column.start(codes.to(range)) - start;
            int blocks = Math.ceilDiv(length, buffer.length);
            for (int step = 0; step < blocks; step++) {
                int first = Clause.scatter(step, blocks) * buffer.length;
                int count = Math.min(buffer.length, length - first);
                if (size + count > buffer.length) {
                    if (!sink.accept(buffer, size)) {
                        return false;
                    }
                    size = 0;
                }
                column.readPostings(start + first, count, buffer, size);
                size += count;
            }
        }
        return size == 0 || sink.accept(buffer, size);
    }
}
