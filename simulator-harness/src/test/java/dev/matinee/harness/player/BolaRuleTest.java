package dev.matinee.harness.player;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.settings.Micros;
import it.unimi.dsi.fastutil.longs.LongList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With a ladder of 1, 2, 4 and 8 Mb/s, segments of 2 s and a buffer of 20 s. */
class BolaRuleTest {
    private final BolaRule rule = new BolaRule(
            LongList.of(1_000_000, 2_000_000, 4_000_000, 8_000_000), 2 * Micros.SECOND, 20 * Micros.SECOND);

    @Test
    void theFirstSegmentHasTheLowestRateWhateverTheBuffer() {
        assertThat(rule.nextLevel(18 * Micros.SECOND)).isZero();
    }

    /** V is 18 s / (ln 8 + 5), and the score of level q + 1 passes that of q at V (5 + (q - 1) ln 2). */
    @ParameterizedTest
    @CsvSource({"0, 0", "10900, 0", "11000, 1", "12700, 1", "12800, 2", "14400, 2", "14500, 3", "18000, 3"})
    void overAFastLinkTheBufferAloneDecides(long bufferMillis, int level) {
        rule.onSegment(1_000_000, 0, 0);
        assertThat(rule.nextLevel(bufferMillis * Micros.MILLISECOND)).isEqualTo(level);
    }

    @ParameterizedTest
    @CsvSource({"0, 2", "1000, 1"})
    void aStepUpGoesOneLevelBeyondWhatThroughputAndLatencySustain(long latencyMillis, int level) {
        rule.onSegment(3_000_000 / Byte.SIZE, latencyMillis * Micros.MILLISECOND, Micros.SECOND);
        assertThat(rule.nextLevel(18 * Micros.SECOND)).isEqualTo(level);
    }

    @Test
    void aSlowSegmentAloneBringsNoStepDown() {
        rule.onSegment(1_000_000, 0, 0);
        assertThat(rule.nextLevel(18 * Micros.SECOND)).isEqualTo(3);
        rule.onSegment(1, 0, Micros.MINUTE);
        assertThat(rule.nextLevel(18 * Micros.SECOND)).isEqualTo(3);
    }
}
