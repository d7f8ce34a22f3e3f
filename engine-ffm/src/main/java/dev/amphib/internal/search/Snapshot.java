package dev.amphib.internal.search;

import dev.amphib.AttributeType;
import dev.amphib.Metric;
import dev.amphib.internal.search.collect.Collector;
import dev.amphib.internal.search.collect.Request;
import dev.amphib.internal.search.collect.Results;
import dev.amphib.internal.search.collect.Ties;
import dev.amphib.internal.search.filter.Expression;
import dev.amphib.internal.search.filter.TypeCheck;
import dev.amphib.internal.search.walk.Route;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.Shape;
import dev.amphib.internal.util.Bitmap;
import dev.amphib.internal.util.Dates;
import dev.amphib.internal.util.RefCount;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a search sees: some segments, the largest first, whose rows are numbered one after another. Immutable. */
public class Snapshot {

    private final Path name;
    private final Metric metric;
    private final int dimension;
    private final Map<String, AttributeType> types;
    private final List<LeafReader> readers;
    private final int[] firstRows;
    private final long live;
    private final long model;
    private final Ties ties;

    /**
     * The dimension is 0 for a catalogue that has never had a row.
     *
     * @param model tells apart the snapshots whose scores cannot be compared
     */
    public Snapshot(
            Path name,
            Metric metric,
            int dimension,
            Map<String, AttributeType> types,
            List<LeafReader> readers,
            long model) {
        this.model = model;
        this.ties = readers.getLast().store() instanceof IndexFile ? Ties.BY_ROW : this::id;
        this.name = name;
        this.metric = metric;
        this.dimension = dimension;
        this.types = types;
        this.readers = readers;
        this.firstRows = new int[readers.size()];
        Arrays.setAll(
                firstRows,
                i -> i == 0 ? 0 : firstRows[i - 1] + readers.get(i - 1).rows());
        this.live = readers.stream().mapToLong(LeafReader::live).sum();
    }

    /** An index file, as the only segment. */
    public static Snapshot of(IndexFile file, @Nullable Route chosenEdges) {
        Shape shape = file.header().shape();
        LeafReader whole = new LeafReader(new Leaf(file, chosenEdges, file::close), shape.rows(), Bitmap.NONE);
        return new Snapshot(
                file.path(),
                shape.metric(),
                shape.dimension(),
                Collections.unmodifiableMap(whole.columns().types()),
                List.of(whole),
                file.fingerprint());
    }

    /** The index file that this is, or null for a catalogue, whose last segment is its buffer and whose row numbers mean nothing to users. */
    public @Nullable IndexFile file() {
        return readers.getLast().store() instanceof IndexFile file ? file : null;
    }

    /** What error messages call it. */
    public Path name() {
        return name;
    }

    public Metric metric() {
        return metric;
    }

    public int dimension() {
        return dimension;
    }

    public Map<String, AttributeType> types() {
        return types;
    }

    public List<LeafReader> readers() {
        return readers;
    }

    public long live() {
        return live;
    }

    /** The labels that were written with it. */
    public Map<String, String> labels() {
        return Map.of();
    }

    public long model() {
        return model;
    }

    /** A catalogue's go by id, as merges move its rows. */
    Ties ties() {
        return ties;
    }

    /** What the texts of an attribute say, as {@link Dates} has it. */
    public int dateClues(String name) {
        int clues = 0;
        for (int i = 0; i < readers.size(); i++) {
            clues |= readers.get(i).dateClues(name);
        }
        return clues;
    }

    /** Checks a condition's names and types. With no rows any condition will do, and matches nothing. */
    public Expression check(Expression condition) {
        return live == 0 ? new Expression.Constant(false) : TypeCheck.resolve(condition, types, this::dateClues);
    }

    /** The live rows that pass a condition. */
    public PrimitiveIterator.OfInt passing(Expression condition) {
        return passingChecked(check(condition)).iterator();
    }

    public IntStream passingChecked(Expression checked) {
        Bitmap.Editor rows = Bitmap.NONE.edit();
        for (int reader = 0; reader < readers.size(); reader++) {
            int first = firstRows[reader];
            readers.get(reader).passing(checked).stream().forEach(row -> rows.add(first + row));
        }
        return rows.finish().stream();
    }

    public long count(Expression condition) {
        Expression checked = check(condition);
        return readers.stream()
                .mapToLong(reader -> reader.passing(checked).count())
                .sum();
    }

    /** The number that it gives a segment's row 0. */
    public int firstRow(int reader) {
        return firstRows[reader];
    }

    /** Starts a collector on a query's search of one segment. */
    Collector enter(int index, Collector collector, Results results) {
        LeafReader reader = readers.get(index);
        Request request = results.request();

        long cap = request.isCapped()
                ? allowanceOf(request.maxScored() - results.scored(), index) / results.roundsLeft()
                : Long.MAX_VALUE;
        return collector.start(results, firstRows[index], reader.rows(), reader.deleted(), reader.columns(), cap);
    }

    /** The part of the answers so far that a later segment would hold, were its rows like the others. */
    double shareOf(int index) {
        return (double) readers.get(index).rows()
                / (firstRows[index] + readers.get(index).rows() + 1.0);
    }

    /** A segment's share of the work that is left for it and those after it, which cannot use more than their rows. */
    private long allowanceOf(long spare, int index) {
        double weights = 0;
        long laterRows = 0;
        for (int i = index + 1; i < readers.size(); i++) {
            weights += Math.sqrt(readers.get(i).live());
            laterRows += readers.get(i).rows();
        }
        double own = Math.sqrt(readers.get(index).live());
        return Math.clamp((long) Math.ceil(own / (own + weights) * (double) spare), spare - laterRows, spare);
    }

    /** Keeps the segments' storage open until {@link #release}, for a caller who holds the snapshot now. Returns false if it is too late. */
    public boolean retain() {
        List<RefCount> parts = readers.stream().flatMap(LeafReader::refCounts).toList();
        for (int held = 0; held < parts.size(); held++) {
            if (!parts.get(held).retain()) {
                parts.subList(0, held).forEach(RefCount::release);
                return false;
            }
        }
        return true;
    }

    public void release() {
        readers.stream().flatMap(LeafReader::refCounts).forEach(RefCount::release);
    }

    /** The live row with an id, or -1. */
    public int rowOf(String id) {
        for (int i = 0; i < readers.size(); i++) {
            int row = readers.get(i).liveRowOf(id);
            if (row >= 0) {
                return firstRows[i] + row;
            }
        }
        return -1;
    }

    private int readerOf(int row) {
        int reader = 0;
        while (row - firstRows[reader] >= readers.get(reader).rows()) {
            reader++;
        }
        return reader;
    }

    public String id(int row) {
        int reader = readerOf(row);
        return readers.get(reader).store().id(row - firstRows[reader]);
    }

    /** The ids of some rows. Each takes two cache misses in turn, so a short loop starts them all first. */
    public String[] ids(int[] rows, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            int reader = readerOf(rows[i]);
            sum += readers.get(reader).store().touchId(rows[i] - firstRows[reader]);
        }
        if (sum == Integer.MIN_VALUE) {
            // Never so, but the JIT cannot know, and must keep the loads.
            throw new AssertionError();
        }
        String[] ids = new String[count];
        Arrays.setAll(ids, i -> id(rows[i]));
        return ids;
    }

    public float[] vector(int row, float[] into) {
        int reader = readerOf(row);
        return readers.get(reader).store().readVector(row - firstRows[reader], into);
    }

    /** Some of a row's attributes, or all if none are named. Its integers are floats if their attributes have since become so. */
    public Map<String, Object> attributes(int row, @Nullable List<String> names) {
        int reader = readerOf(row);
        Map<String, Object> values = readers.get(reader).attributesOf(row - firstRows[reader], names);
        values.replaceAll((key, value) -> value instanceof Long whole && types.get(key) == AttributeType.FLOAT
                ? (Object) whole.doubleValue()
                : value);
        return values;
    }
}
