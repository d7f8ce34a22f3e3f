package dev.amphib.internal.search.filter;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The clauses that are made of others, or that have no postings. */
final class Clauses {
    private Clauses() {}

    /** Every slot below a count: all that there are, or none. */
    record Below(int count) implements Clause {
        @Override
        public boolean test(int slot) {
            return slot < count;
        }

        @Override
        public long reach() {
            return count;
        }

        @Override
        public boolean isCounted() {
            return true;
        }
    }

    /** A test that must be put to each slot. */
    record Tested(int slots, IntPredicate predicate) implements Clause {
        @Override
        public boolean test(int slot) {
            return predicate.test(slot);
        }

        @Override
        public long reach() {
            return slots;
        }
    }

    /** Takes its parts by rising reach, lists the first, and tests the others. */
    record AllOf(List<Clause> parts) implements Clause {
        @Override
        public boolean test(int slot) {
            for (int i = 0; i < parts.size(); i++) {
                if (!parts.get(i).test(slot)) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public int keep(int[] slots, int count) {
            return keepFrom(0, slots, count);
        }

        private int keepFrom(int first, int[] slots, int count) {
            int kept = count;
            for (int i = first; i < parts.size(); i++) {
                kept = parts.get(i).keep(slots, kept);
            }
            return kept;
        }

        @Override
        public long reach() {
            return parts.getFirst().reach();
        }

        @Override
        public boolean list(int[] buffer, Sink sink) {
            return parts.getFirst().list(buffer, (slots, count) -> sink.accept(slots, keepFrom(1, slots, count)));
        }
    }

    /** Lists each part, without the slots that an earlier one has. */
    record AnyOf(List<Clause> parts, int slots, long reach) implements Clause {
        static AnyOf of(List<Clause> parts, int slots) {
            return new AnyOf(
                    parts,
                    slots,
                    Math.min(slots, parts.stream().mapToLong(Clause::reach).sum()));
        }

        @Override
        public boolean test(int slot) {
            return passesBefore(parts.size(), slot);
        }

        private boolean passesBefore(int end, int slot) {
            for (int i = 0; i < end; i++) {
                if (parts.get(i).test(slot)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public boolean list(int[] buffer, Sink sink) {
            if (reach == slots) {
                return Clause.super.list(buffer, sink);
            }
            return IntStream.range(0, parts.size()).allMatch(part -> {
                Clause isNew = new Tested(slots, slot -> !passesBefore(part, slot));
                return parts.get(part).list(buffer, (listed, count) -> sink.accept(listed, isNew.keep(listed, count)));
            });
        }
    }
}
