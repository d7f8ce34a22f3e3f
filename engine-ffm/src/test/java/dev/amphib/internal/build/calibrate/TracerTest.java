package dev.amphib.internal.build.calibrate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.amphib.Data;
import dev.amphib.Hits;
import dev.amphib.MagIndex;
import dev.amphib.PlanKind;
import dev.amphib.SearchOptions;
import dev.amphib.Vectors;
import dev.amphib.internal.store.IndexFile;
import dev.amphib.internal.store.calibration.Odds;
import dev.amphib.internal.store.calibration.StopRule;
import dev.amphib.internal.util.Workers;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TracerTest {
    /** Calibration is worth something only if it sees the walk that users get. */
    @Test
    void aSearchStopsAtTheFirstHopOfItsTraceThatMeetsTheRule(@TempDir Path folder) {
        Path path = Data.build(folder, MagIndex.builder(), Data.varied(10_000, 16, 1));
        float[][] vectors = Data.gaussian(50, 16, 2);
        try (IndexFile file = IndexFile.open(path);
                MagIndex index = MagIndex.open(path);
                Workers workers = new Workers(1, _ -> {}, () -> false)) {
            TrialQueries queries = TrialQueries.sampled(file.graph(), Vectors.of(vectors));
            TrialQueries.findTruths(file.graph(), List.of(queries), workers);
            StopRule rule = new StopRule(file.calibration()).set(10, 0.9);
            for (int query = 0; query < queries.size(); query++) {
                Hits hits = index.search(vectors[query], 10, SearchOptions.recall(0.9));
                Odds odds = new Odds();
                List<Trace.Hop> hops = new Tracer(file.graph())
                        .trace(queries, query, List.of(10))
                        .getFirst()
                        .hops();
                assertThat(hops)
                        .filteredOn(hop -> hop.expansions() < hits.poolSize() && hits.poolSize() > 1)
                        .noneMatch(hop -> rule.isMet(hop.inputs(), odds));
                assertThat(hops)
                        .filteredOn(hop -> hop.expansions() == hits.poolSize())
                        .allMatch(hop -> rule.isMet(hop.inputs(), odds));
            }
            assertThat(index.statistics().searches(PlanKind.WALK)).isEqualTo(queries.size());
        }
    }
}
