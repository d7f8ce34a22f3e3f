package dev.amphib.internal.store.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StopRuleTest {
    /** Every rule weighs the lead by 1, the level by -1 and the work by -1. Its work is depth / miss, and its intercept -log(miss). */
    private static StopRule rule() {
        float[] rules = new float[Calibration.LENGTH];
        for (int depth = 0; depth < Calibration.DEPTHS.size(); depth++) {
            for (int miss = 0; miss < Calibration.MISSES.size(); miss++) {
                int at = Calibration.start(depth, miss);
                float[] own = new float[StopRule.LENGTH];
                Arrays.stream(StopRule.Input.values()).forEach(input -> StopRule.setRange(own, input, -16, 16));
                StopRule.setRange(own, StopRule.Input.LEVEL, -2, 2);
                own[StopRule.WEIGHTS + StopRule.Input.LEAD.place] = 16;
                own[StopRule.WEIGHTS + StopRule.Input.LEVEL.place] = -2;
                own[StopRule.WEIGHTS + StopRule.Input.WORK.place] = -16;
                System.arraycopy(own, 0, rules, at, own.length);
                rules[at + StopRule.Field.INTERCEPT.place] = (float) -Math.log(Calibration.MISSES.get(miss));
                rules[at + StopRule.Field.WORK.place] =
                        (float) (Calibration.DEPTHS.get(depth) / Calibration.MISSES.get(miss));
                rules[at + StopRule.Field.EXPANSIONS.place] = (float) (1 / Calibration.MISSES.get(miss));
            }
        }
        return new StopRule(new Calibration(false, 1, rules));
    }

    private static float[] evidence(double lead, double level, double expansions) {
        float[] inputs = new float[StopRule.INPUTS];
        inputs[StopRule.Input.LEAD.place] = (float) lead;
        inputs[StopRule.Input.LEVEL.place] = (float) level;
        inputs[StopRule.Input.WORK.place] = (float) Math.log(expansions);
        inputs[StopRule.Input.EXPANSIONS.place] = (float) Math.log(expansions);
        return inputs;
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.9, 0.93, 0.95, 0.985, 0.999})
    void itIsMetOnceTheOddsReachTheTargetWhetherThatWasFittedOrNot(double recall) {
        StopRule rule = rule().set(7, recall);
        assertThat(rule.isMet(evidence(0, 0, 0.99 / (1 - recall)), new Odds())).isFalse();
        assertThat(rule.isMet(evidence(0, 0, 1.01 / (1 - recall)), new Odds())).isTrue();
    }

    @Test
    void aHighRecallTakesAtLeastOneHop() {
        assertThat(rule().set(10, 0.9).isMet(evidence(-9, 0, 1), new Odds())).isTrue();
        assertThat(rule().set(10, 0.95).isMet(evidence(-9, 0, 1), new Odds())).isFalse();
    }

    @Test
    void aPromisingCellKeepsTheWalkGoing() {
        assertThat(rule().set(10, 0.95).isMet(evidence(-1, 0, 20), new Odds())).isTrue();
        assertThat(rule().set(10, 0.95).isMet(evidence(1, 0, 20), new Odds())).isFalse();
    }

    @Test
    void aLevelBeyondAnyThatWasSeenCountsNoMore() {
        assertThat(rule().set(10, 0.95).isMet(evidence(0, 2, 3), new Odds())).isTrue();
        assertThat(rule().set(10, 0.95).isMet(evidence(0, 40, 2), new Odds())).isFalse();
    }

    @Test
    void aProductOfInputsCounts() {
        float[] rule = new float[StopRule.LENGTH];
        Arrays.stream(StopRule.Input.values()).forEach(input -> StopRule.setRange(rule, input, -2, 2));
        // The terms after the inputs are doubt squared, lead times doubt, lead squared, level times doubt, and level
        // times lead.
        rule[StopRule.WEIGHTS + StopRule.INPUTS + 4] = 8;
        float[] terms = new float[StopRule.TERMS];
        assertThat(StopRule.logOdds(rule, evidence(1, -1, 1), terms)).isEqualTo(-2);
        assertThat(StopRule.logOdds(rule, evidence(9, 1, 1), terms)).isEqualTo(4);
    }

    @Test
    void aWalkThatWasNearlySureEndsThoughItsEvidenceWorsens() {
        StopRule rule = rule().set(10, 0.95);
        Odds odds = new Odds();
        assertThat(rule.isMet(evidence(0, 0, 10), odds)).isFalse();
        assertThat(rule.isMet(evidence(9, 0, 19), odds)).isFalse();
        assertThat(rule.isMet(evidence(9, 0, 21), odds)).isTrue();
    }

    @Test
    void aDepthPastTheDeepestRuleAsksForMore() {
        StopRule rule = rule();
        assertThat(rule.set(100, 0.95).get(StopRule.Field.WORK)).isEqualTo(2000);
        assertThat(rule.isMet(evidence(0, 0, 100), new Odds())).isTrue();
        assertThat(rule.set(1600, 0.95).get(StopRule.Field.WORK)).isCloseTo(16_000, within(1.0));
        assertThat(rule.isMet(evidence(0, 0, 100), new Odds())).isFalse();
    }

    @Test
    void aPoolGetsTheRuleThatExpandsAsManyNodes() {
        assertThat(rule().setByExpansions(10, 90).get(StopRule.Field.EXPANSIONS))
                .isEqualTo(100);
    }
}
