package dev.amphib.tools.internal.flags;

import dev.amphib.AmphibException;
import dev.amphib.Hits;
import dev.amphib.SearchOptions;
import dev.amphib.Searchable;
import dev.amphib.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import picocli.CommandLine.Option;

/** Caps, boosts, interests and pages. */
public final class RankFlags {
    @Option(
            names = "--per",
            paramLabel = "NAME=N",
            description = "At most N results for any one value of an attribute. May be repeated.")
    private List<String> caps = new ArrayList<>();

    @Option(
            names = "--boost",
            paramLabel = "NAME=WEIGHT",
            description = "Rank by the score plus this multiple of an attribute. May be repeated, or negative.")
    private List<String> boosts = new ArrayList<>();

    @Option(
            names = "--interests",
            paramLabel = "N",
            description = "Each N rows are one query, and an item scores its best of them.")
    private int interests = 1;

    @Option(
            names = "--page",
            paramLabel = "N",
            description = "The Nth k results, reached through the pages before them. Default: 1.")
    private int page = 1;

    /** Whether the results are other than each row's plain best. */
    public boolean isGiven() {
        return !caps.isEmpty() || !boosts.isEmpty() || interests != 1 || page != 1;
    }

    public SearchOptions applyTo(SearchOptions given, Searchable index) {

        Arguments.positive("--page", page);
        SearchOptions options = given.interests(Arguments.positive("--interests", interests));
        for (String cap : caps) {
            int mark = cap.lastIndexOf('=');
            if (mark < 0 || !cap.substring(mark + 1).matches("[-+]?\\d{1,9}")) {
                throw new IllegalArgumentException("--per takes a name and a count, as in brand=2, not " + cap);
            }
            options = options.atMost(
                    Integer.parseInt(cap.substring(mark + 1)), named("--per", cap.substring(0, mark), index));
        }
        for (String boost : boosts) {
            int mark = boost.lastIndexOf('=');
            if (mark < 0 || !boost.substring(mark + 1).matches("\\s*[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
                throw new IllegalArgumentException("--boost takes a name and a number, as in margin=0.3, not " + boost);
            }
            options = options.boosting(
                    named("--boost", boost.substring(0, mark), index), Double.parseDouble(boost.substring(mark + 1)));
        }
        return options;
    }

    private static String named(String flag, String given, Searchable index) {
        return index.count() == 0 ? given : WhereFlag.attributeNamed(flag, given, index.attributeTypes());
    }

    /** Takes the rows of a file, and lays the interests of each query end to end. */
    public Vectors queriesOf(Vectors rows) {
        if (rows.size() % Arguments.positive("--interests", interests) != 0) {
            throw new AmphibException(
                    AmphibException.Reason.BAD_INPUT,
                    rows.name() + ": its " + rows.size() + " rows do not make queries of " + interests + " interests");
        }
        return interests == 1
                ? rows
                : Vectors.of(
                        rows.size() / interests,
                        interests * rows.dimension(),
                        (query, into) -> IntStream.range(0, interests)
                                .forEach(i -> System.arraycopy(
                                        rows.get(query * interests + i),
                                        0,
                                        into,
                                        i * rows.dimension(),
                                        rows.dimension())));
    }

    /** The options for a query's page, given how to search for it. */
    public SearchOptions atPage(SearchOptions first, Function<SearchOptions, Hits> search) {
        SearchOptions options = first;
        for (int before = 1; before < page; before++) {
            options = first.after(search.apply(options).cursor());
        }
        return options;
    }

    /** The same for each of some queries. */
    public List<SearchOptions> atPage(SearchOptions first, Searchable index, Vectors queries, int k) {
        return IntStream.range(0, queries.size())
                .mapToObj(query -> atPage(first, options -> index.search(queries.get(query), k, options)))
                .toList();
    }
}
