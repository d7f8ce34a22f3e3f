package dev.amphib.tools.internal;

import dev.amphib.AmphibException;
import dev.amphib.Catalogue;
import dev.amphib.Hits;
import dev.amphib.Ids;
import dev.amphib.MagIndex;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.Vectors;
import dev.amphib.io.ExclusionFile;
import dev.amphib.io.IdFile;
import dev.amphib.io.ReadOptions;
import dev.amphib.io.ResultWriter;
import dev.amphib.io.VectorFile;
import dev.amphib.tools.internal.console.ProgressBar;
import dev.amphib.tools.internal.flags.Arguments;
import dev.amphib.tools.internal.flags.IndexSpelling;
import dev.amphib.tools.internal.flags.QueryFlags;
import dev.amphib.tools.internal.flags.ThreadFlag;
import dev.amphib.tools.internal.flags.WalkFlags;
import dev.amphib.tools.internal.flags.WhereFlag;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "search",
        description = "Prints the best k vectors for each query, as tab-separated query, rank, id and score.")
final class SearchCommand extends Subcommand {
    @Mixin
    private WalkFlags walk;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "QUERIES",
            description = "The queries, in any supported format; - for standard input.")
    private @Nullable Path queries;

    @Option(
            names = "--like",
            paramLabel = "ID",
            description = "In place of QUERIES: use this stored vector, and leave it out. May be repeated.")
    private List<String> likes = new ArrayList<>();

    @Option(names = "--recall", paramLabel = "R", description = WalkFlags.RECALL_HELP)
    private @Nullable Double recall;

    @Option(names = "--ef", paramLabel = "N", description = WalkFlags.EF_HELP)
    private @Nullable Integer ef;

    @Option(names = "--exact", description = "Scan every vector.")
    private boolean exact;

    @Option(names = "--allow", paramLabel = "FILE", description = "Return only these ids, one a line.")
    private @Nullable Path allow;

    @Option(
            names = "--exclude",
            paramLabel = "FILE",
            description = "Lines of a query number and an id to leave out for that query.")
    private @Nullable Path exclude;

    @Option(
            names = "--min-score",
            paramLabel = "S",
            description = "Drop results that score below S; in a Euclidean index, those farther than S.")
    private @Nullable Float minScore;

    @Option(names = "--show", paramLabel = "NAME", split = ",", description = "Attributes to print after the score.")
    private List<String> shown = new ArrayList<>();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write to a file: .csv, .jsonl, .npy (a matrix of ids), or else tab-separated.")
    private @Nullable Path output;

    @Option(names = "--explain", description = "Say on standard error how each query was answered, segment by segment.")
    private boolean explains;

    @Option(names = "--cursor", description = "Print on standard error each query's cursor, for --after.")
    private boolean printsCursors;

    @Option(names = "--after", paramLabel = "CURSOR", description = "The page that follows a cursor, for one query.")
    private @Nullable String after;

    @Mixin
    private ThreadFlag threads;

    @Mixin
    private QueryFlags reading;

    @Override
    public void run() {
        if ((queries == null) == likes.isEmpty()) {
            throw new IllegalArgumentException("give either QUERIES or --like ID");
        }
        Arguments.checkDistinct(output, walk.path, queries, allow, exclude);
        int k = walk.k();
        OrderedSearch batch = new OrderedSearch(threads.count(), k, new ProgressBar(console()));
        SearchOptions effort = walk.options(ef, recall, exact, console());
        SearchOptions paged = after == null ? effort : effort.after(after);
        SearchOptions explained = explains ? paged.explaining() : paged;
        SearchOptions floored = minScore == null ? explained : explained.minScore(minScore);
        ReadOptions lists = reading.input.forAnyFile(ReadOptions.vectors(), null);
        try (Searchable index = walk.open();
                VectorFile rows = queries == null ? null : reading.open(queries, index.dimension(), console());
                IdFile allowed = allow == null ? null : IdFile.open(allow, lists);
                ExclusionFile excluded =
                        exclude == null ? null : ExclusionFile.open(exclude, lists, countOf(queriesOf(rows)))) {
            Vectors vectors = queriesOf(rows);
            Function<Ids, IndexSpelling> spelling = IndexSpelling.of(index);
            likes.stream()
                    .filter(id -> index.vectorOf(id).isEmpty())
                    .findFirst()
                    .ifPresent(id -> {
                        throw new AmphibException(
                                AmphibException.Reason.BAD_INPUT, walk.path + ": no vector has the id \"" + id + "\"");
                    });
            if (allowed != null) {
                spelling.apply(allowed).report(allowed.description(), console());
            }
            if (excluded != null) {
                spelling.apply(excluded.all()).report(excluded.description(), console());
            }
            List<String> columns = shown.stream()
                    .map(name -> WhereFlag.attributeNamed("--show", name, index.attributeTypes()))
                    .distinct()
                    .toList();
            SearchOptions shared = walk.applyTo(
                            allowed == null ? floored : floored.allowing(spelling.apply(allowed)), index)
                    .showing(columns.toArray(String[]::new));
            IntFunction<SearchOptions> options = query -> walk.rank.atPage(
                    excluded == null ? shared : shared.excluding(spelling.apply(excluded.of(query))),
                    page -> vectors == null
                            ? index.searchLike(likes.get(query), k, page)
                            : index.search(vectors.get(query), k, page));
            try (ResultWriter writer = writer(index, countOf(vectors), k, columns)) {
                OrderedSearch.Block block = (from, to) -> vectors != null
                        ? index.searchAll(
                                Vectors.of(
                                        to - from, vectors.dimension(), (row, into) -> vectors.read(from + row, into)),
                                k,
                                query -> options.apply(from + query),
                                1)
                        : IntStream.range(from, to)
                                .mapToObj(query -> index.searchLike(likes.get(query), k, options.apply(query)))
                                .toList();
                AtomicInteger cutShort = new AtomicInteger();
                AtomicBoolean overflows = new AtomicBoolean();
                batch.run(countOf(vectors), writer, this::comment, (from, to) -> {
                    List<Hits> results = block.search(from, to);
                    cutShort.addAndGet(
                            (int) results.stream().filter(Hits::cutShort).count());
                    if (results.stream().anyMatch(SearchCommand::overflows)) {
                        overflows.set(true);
                    }
                    return results;
                });
                if (overflows.get()) {
                    console()
                            .note(
                                    "warning: some scores are too large for float32 and show as Infinity. Their order is right; scale the queries down to see them");
                }
                if (cutShort.get() > 0) {
                    console()
                            .note("warning: --max-scored cut " + cutShort + " of " + countOf(vectors)
                                    + " queries short");
                }
            }
        }
    }

    private void comment(Hits hits, int query) {
        if (printsCursors) {
            console()
                    .note("query " + query
                            + (hits.cursor().isEmpty() ? ": this is the last page" : ": cursor " + hits.cursor()));
        }
        if (explains) {
            console()
                    .note("query " + query + ":\n"
                            + hits.explanation().indent(2).stripTrailing());
        }
    }

    private @Nullable Vectors queriesOf(@Nullable Vectors rows) {
        return rows == null ? null : walk.rank.queriesOf(rows);
    }

    private static boolean overflows(Hits hits) {
        return hits.size() > 0 && (Float.isInfinite(hits.score(0)) || Float.isInfinite(hits.score(hits.size() - 1)));
    }

    private int countOf(@Nullable Vectors vectors) {
        return vectors == null ? likes.size() : vectors.size();
    }

    private ResultWriter writer(Searchable index, int count, int k, List<String> columns) {
        if (output == null || output.toString().equals("-")) {
            return ResultWriter.to(console().out(), columns);
        }
        if (!(index instanceof MagIndex file)) {
            return ResultWriter.to(output, (Catalogue) index, count, k, columns);
        }
        if (output.toString().toLowerCase(Locale.ROOT).endsWith(".npy")
                && !file.info().hasIntegerIds()) {
            console().note("warning: the ids are text, so " + output + " holds row numbers");
        }
        return ResultWriter.to(output, file, count, k, columns);
    }
}
