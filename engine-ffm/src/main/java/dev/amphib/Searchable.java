package dev.amphib;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * What can be searched: an index file, one that is replaced while it serves, or a catalogue. Code that only reads can take
 * any of them. Any number of threads may use one at once, and the hits are the caller's to keep.
 *
 * {@snippet class=dev.amphib.examples.Examples region=searchable}
 */
public sealed interface Searchable extends AutoCloseable permits MagIndex, LiveIndex, Catalogue {
    /** Searches with {@link SearchOptions#defaults()}. */
    Hits search(float[] query, int k);

    /**
     * Finds the k best items for a query, or all that qualify if there are fewer.
     *
     * @throws AmphibException if the query has the wrong dimension or a value that is not finite, the options do not fit
     *     the attributes, this is closed or damaged, or the thread is interrupted
     */
    Hits search(float[] query, int k, SearchOptions options);

    /** Searches for several interests as one query, in which an item scores its best of them. See {@link Hits#interest}. */
    default Hits searchInterests(float[][] interests, int k, SearchOptions options) {
        SearchOptions counted = options.interests(interests.length);
        return search(
                SharedSearcher.joined(Vectors.of(interests), interests.length).get(0), k, counted);
    }

    /**
     * Searches with a stored vector as the query, and leaves that item out.
     *
     * @throws AmphibException if no item has the id, and as {@link #search(float[], int, SearchOptions)} does
     */
    Hits searchLike(String id, int k, SearchOptions options);

    /**
     * Searches for many queries, faster than one at a time and with the same results. It uses as many cores as the work
     * repays, and every query sees the same state.
     *
     * @return the hits of each query, in the queries' order
     */
    List<Hits> searchAll(Vectors queries, int k, SearchOptions options);

    /** The same, where each query has its own options, such as its user's exclusions. Several threads may ask for them at once. */
    List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery);

    /** The same, on at most so many threads, of which the calling one is the first. */
    List<Hits> searchAll(Vectors queries, int k, IntFunction<SearchOptions> optionsOfQuery, int threads);

    /** The number of items. */
    long count();

    /** The number of items that pass a condition. */
    long count(Condition condition);

    /**
     * The items that pass a condition, all of one state and in no promised order. They are read as they are asked for. The stream
     * keeps that state's files until it is read to its end or closed.
     */
    Stream<Item> items(Condition condition);

    /** The number of values in a vector. It is 0 for a catalogue that has never had one. */
    int dimension();

    /** The metric of every search. */
    Metric metric();

    /** The name and type of each attribute, in order. One that has had no value is {@link AttributeType#UNKNOWN}. */
    Map<String, AttributeType> attributeTypes();

    /** The stored vector with an id, exactly as it was given unless its {@link Storage} rounded it. */
    Optional<float[]> vectorOf(String id);

    /**
     * Readies it for its first queries. It reads its files into memory, the vectors last and only as far as they fit, and asks
     * for huge pages if they all do. It then searches until the JIT has compiled the search, which takes up to 15 seconds for the
     * first index of a JVM.
     */
    void warmUp();

    /**
     * Checks every stored byte against its checksum, and then the graph's invariants.
     *
     * @throws AmphibException naming the first damage found
     */
    void verify();

    /** What it has done since it was opened. This is cheap, and works after closing too. */
    Statistics statistics();

    /**
     * Starts to repeat a sample of the searches for a recall exactly, in the background, to learn what recall they got. It repeats
     * their filters too, so their predicates then also run on its thread, a little later.
     *
     * @param coreShare the most of one core that it may use, above 0 and up to 1
     * @throws IllegalStateException if an audit is running
     */
    RecallAudit auditRecall(double coreShare);

    /**
     * Has a listener told how many nanoseconds each later search took, on the thread that searched. The queries of a batch run
     * together, and are left out. The listener must be quick.
     */
    void addLatencyListener(LongConsumer listener);

    /** Stops telling a listener. */
    void removeLatencyListener(LongConsumer listener);

    /** Frees its files. Closing again does nothing. */
    @Override
    void close();
}
