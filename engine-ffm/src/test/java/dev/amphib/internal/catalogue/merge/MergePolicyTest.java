package dev.amphib.internal.catalogue.merge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.internal.catalogue.merge.MergePolicy.Figures;
import dev.amphib.internal.catalogue.merge.MergePolicy.Pace;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class MergePolicyTest {
    private static final MergePolicy POLICY = MergePolicy.USUAL;
    private static final long ANY = Long.MAX_VALUE;

    private static List<Figures> sized(boolean haveGraphs, int... rows) {
        return Arrays.stream(rows)
                .mapToObj(count -> new Figures(0, count, count, haveGraphs, 0))
                .toList();
    }

    private static List<Figures> graphs(int... rows) {
        return sized(true, rows);
    }

    private static List<Figures> scanned(int... rows) {
        return sized(false, rows);
    }

    private static List<Integer> merged(List<Figures> segments, long mostRows, Pace pace) {
        List<Figures> job = POLICY.merge(segments, mostRows, pace);
        return job == null ? List.of() : job.stream().map(Figures::rows).toList();
    }

    @Test
    void whileWritesComeInAGraphWaitsForMoreRows() {
        assertThat(merged(graphs(20_000, 6_000), ANY, Pace.QUIET)).containsExactly(20_000, 6_000);
        assertThat(merged(graphs(20_000, 4_500), ANY, Pace.QUIET)).isEmpty();
        assertThat(merged(graphs(20_000, 6_000), ANY, Pace.WRITING)).isEmpty();
        assertThat(merged(graphs(20_000, 11_000), ANY, Pace.WRITING)).hasSize(2);
        assertThat(merged(graphs(20_000, 6_000), ANY, Pace.AWAITED)).containsExactly(20_000, 6_000);
        assertThat(merged(graphs(20_000, 11_000), ANY, Pace.BUILDING)).isEmpty();
        assertThat(merged(graphs(8_000, 7_000, 6_000, 5_000), ANY, Pace.BUILDING))
                .hasSize(4);
    }

    @ParameterizedTest
    @EnumSource
    void aSegmentWithoutAGraphNeverWaits(Pace pace) {
        assertThat(merged(scanned(3_000, 1_100), ANY, pace)).containsExactly(3_000, 1_100);
        assertThat(merged(scanned(9_000, 5_000), ANY, pace)).containsExactly(9_000, 5_000);
    }

    @Test
    void aThirdGraphIsMergedIntoTheSecondSoonerThanTheSecondIntoTheFirst() {
        assertThat(merged(graphs(400_000, 80_000, 5_000), ANY, Pace.AWAITED)).containsExactly(80_000, 5_000);
        assertThat(merged(graphs(400_000, 80_000, 5_000), ANY, Pace.QUIET)).isEmpty();
        assertThat(merged(graphs(80_000, 5_000), ANY, Pace.AWAITED)).isEmpty();
        assertThat(merged(graphs(400_000, 80_000, 3_000), ANY, Pace.AWAITED)).isEmpty();
        assertThat(merged(graphs(900_000, 120_000, 5_000), ANY, Pace.AWAITED)).isEmpty();
    }

    @Test
    void aGraphThatWasPutOffIsBuiltOnceThereIsTime() {
        assertThat(POLICY.sparing().merge(scanned(9_000), ANY, Pace.WRITING)).isNull();
        assertThat(merged(scanned(9_000), ANY, Pace.QUIET)).containsExactly(9_000);
        assertThat(merged(scanned(3_000), ANY, Pace.AWAITED)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aSegmentIsRewrittenOnceItsDeletesAreManyOrDear(Pace pace) {
        assertThat(merged(List.of(new Figures(0, 10_000, 8_000, true, 0)), ANY, pace))
                .isEmpty();
        assertThat(merged(List.of(new Figures(0, 10_000, 7_000, true, 0)), ANY, pace))
                .hasSize(1);
        assertThat(merged(List.of(new Figures(0, 10_000, 9_900, true, 19_000_000)), ANY, pace))
                .isEmpty();
        assertThat(merged(List.of(new Figures(0, 10_000, 9_900, true, 21_000_000)), ANY, pace))
                .hasSize(1);
    }

    @Test
    void smallSegmentsNeedNotWaitForALongMerge() {
        List<Figures> segments = graphs(900_000, 300_000, 9_000, 5_000);
        assertThat(merged(segments, ANY, Pace.QUIET)).containsExactly(900_000, 300_000);
        assertThat(merged(segments, ANY, Pace.AWAITED)).hasSize(4);
        assertThat(merged(graphs(30_000, 9_000, 5_000), 16_000, Pace.QUIET)).containsExactly(9_000, 5_000);
        assertThat(merged(graphs(120_000, 40_000, 20_000), ANY, Pace.QUIET)).containsExactly(120_000, 40_000, 20_000);
    }

    @Test
    void aMergeKeepsWithinItsRows() {
        for (int largest = 11_000; largest <= 14_000; largest += 100) {
            assertThat(merged(graphs(largest, 3_300, 800), 16_384, Pace.QUIET).contains(largest))
                    .isEqualTo(largest + 3_300 + 800 <= 16_384);
        }
    }

    @Test
    void theBufferIsFlushedWhenItIsLargeOrWritesPause() {
        Figures some = scanned(200).getFirst();
        assertThat(POLICY.flush(some, List.of(), false, false)).isNull();
        assertThat(POLICY.flush(some, List.of(), false, true)).containsExactly(some);
        assertThat(POLICY.flush(scanned(100).getFirst(), List.of(), false, true))
                .isNull();
        assertThat(POLICY.flush(scanned(100).getFirst(), List.of(), true, false))
                .hasSize(1);
        assertThat(POLICY.flush(new Figures(0, 1_024, 3, false, 0), List.of(), false, false))
                .isEmpty();
        assertThat(POLICY.flush(scanned(1_024).getFirst(), scanned(2_000, 3_500), false, false))
                .extracting(Figures::rows)
                .containsExactly(2_000, 1_024);
    }

    /** One core that builds 8,000 rows a second, smallest merge first, while random rows of a million are replaced. */
    private static final class Simulation {
        private static final class Job {
            List<Figures> inputs;
            boolean hasGraph;
            double work;
        }

        final Map<Integer, Figures> segments = new HashMap<>(Map.of(0, new Figures(0, 1_000_000, 1_000_000, true, 0)));
        final Deque<Job> running = new ArrayDeque<>();
        Pace pace = Pace.WRITING;
        int nextPlace = 1;
        long rowsBuilt;

        void write(int rows) {
            double kept = 1 - rows / 1e6;
            segments.replaceAll((place, old) ->
                    new Figures(place, old.rows(), (int) Math.round(old.live() * kept), old.hasGraph(), 0));
            add(rows, rows, false);
        }

        void add(int rows, int live, boolean hasGraph) {
            segments.put(nextPlace, new Figures(nextPlace++, rows, live, hasGraph, 0));
        }

        void review() {
            MergePolicy policy = running.isEmpty() ? POLICY : POLICY.sparing();
            List<Figures> free = segments.values().stream()
                    .filter(segment -> running.stream()
                            .flatMap(job -> job.inputs.stream())
                            .noneMatch(input -> input.place() == segment.place()))
                    .toList();
            Job job = new Job();
            job.inputs = policy.merge(
                    free,
                    running.isEmpty() ? ANY : MergePolicy.rowsOf(running.peek().inputs) / 2,
                    running.isEmpty() ? pace : Pace.BUILDING);
            if (job.inputs != null) {
                long rows = MergePolicy.rowsOf(job.inputs);
                job.hasGraph = rows >= policy.graphRows();
                job.work = job.hasGraph ? rows + 20_000 : rows / 10.0;
                running.push(job);
            }
        }

        void buildForATenthOfASecond() {
            review();
            if (!running.isEmpty() && (running.peek().work -= 800) <= 0) {
                Job job = running.pop();
                int live = job.inputs.stream()
                        .mapToInt(input -> segments.remove(input.place()).live())
                        .sum();
                add((int) MergePolicy.rowsOf(job.inputs), live, job.hasGraph);
                rowsBuilt += job.hasGraph ? MergePolicy.rowsOf(job.inputs) : 0;
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"30, 4.5, 25", "200, 5, 25", "1000, 7.5, 9"})
    void anHourOfSteadyWritesNeverStallsAndLeavesFewSegments(
            int rowsPerSecond, double mostOnAverage, int mostBuildsPerRow) {
        Simulation simulation = new Simulation();
        IntSummaryStatistics counts = new IntSummaryStatistics();
        for (int tenth = 0, buffered = 0; tenth < 36_000; tenth++) {
            buffered += rowsPerSecond / 10;
            if (buffered >= (simulation.running.isEmpty() ? POLICY : POLICY.sparing()).flushRows()) {
                simulation.write(buffered);
                buffered = 0;
            }
            simulation.buildForATenthOfASecond();
            counts.accept(simulation.segments.size());
        }

        assertThat(counts.getMax()).isLessThan(MergePolicy.MOST_SEGMENTS);
        assertThat(counts.getAverage()).isLessThan(mostOnAverage);
        assertThat(simulation.rowsBuilt).isLessThan(3_600L * rowsPerSecond * mostBuildsPerRow);

        simulation.pace = Pace.QUIET;
        IntStream.range(0, 10_000).forEach(_ -> simulation.buildForATenthOfASecond());
        assertThat(simulation.running).isEmpty();
        assertThat(simulation.segments).hasSizeLessThanOrEqualTo(5);
        assertThat(simulation.segments.values().stream()
                        .mapToLong(Figures::rows)
                        .sum())
                .isLessThan(1_340_000);
    }
}
