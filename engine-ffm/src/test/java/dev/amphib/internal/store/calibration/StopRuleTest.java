package dev.amphib.internal.store.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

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
                rules[at + StopRule.Input.LEAD.place] = 1;
                rules[at + StopRule.Input.LEVEL.place] = -1;
                rules[at + StopRule.Input.WORK.place] = -1;
                rules[at + StopRule.Field.HIGHEST_LEVEL.place] = 2;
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
        return inputs;
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.9, 0.93, 0.95, 0.985, 0.999})
    void itIsMetOnceTheOddsReachTheTargetWhetherThatWasFittedOrNot(double recall) {
        StopRule rule = rule().set(7, recall);
        assertThat(rule.isMet(evidence(0, 0, 0.99 / (1 - recall)))).isFalse();
        assertThat(rule.isMet(evidence(0, 0, 1.01 / (1 - recall)))).isTrue();
    }

    @Test
    void aPromisingCellKeepsTheWalkGoing() {
        assertThat(rule().set(10, 0.95).isMet(evidence(-1, 0, 20))).isTrue();
        assertThat(rule().set(10, 0.95).isMet(evidence(1, 0, 20))).isFalse();
    }

    @Test
    void aLevelBeyondAnyThatWasSeenCountsNoMore() {
        assertThat(rule().set(10, 0.95).isMet(evidence(0, 2, 3))).isTrue();
        assertThat(rule().set(10, 0.95).isMet(evidence(0, 40, 2))).isFalse();
    }

    @Test
    void aDepthPastTheDeepestRuleAsksForMore() {
        StopRule rule = rule();
        assertThat(rule.set(100, 0.95).get(StopRule.Field.WORK)).isEqualTo(2000);
        assertThat(rule.isMet(evidence(0, 0, 100))).isTrue();
        assertThat(rule.set(1600, 0.95).get(StopRule.Field.WORK)).isCloseTo(16_000, within(1.0));
        assertThat(rule.isMet(evidence(0, 0, 100))).isFalse();
    }

    @Test
    void aPoolGetsTheRuleThatExpandsAsManyNodes() {
        assertThat(rule().setByExpansions(10, 90).get(StopRule.Field.EXPANSIONS))
                .isEqualTo(100);
    }
}
