package dev.matinee.harness.media;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.settings.Micros;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A link that carries 8 kb/s for a second with a latency of 400 ms, and nothing for a second with one of 100 ms. */
class LinkProfileTest {
    private final LinkProfile link = new LinkProfile(List.of(
            new LinkProfile.Period(Micros.SECOND, 8000, 400 * Micros.MILLISECOND),
            new LinkProfile.Period(Micros.SECOND, 0, 100 * Micros.MILLISECOND)));

    @ParameterizedTest
    @CsvSource({
        "0, 500, 500",
        "0, 1000, 1000",
        "500, 1000, 2500",
        "1500, 1, 2001",
        "0, 3000, 5000",
        "0, 1000000500, 2000000500"
    })
    void bytesWaitOutAnOutageAndThePeriodsRepeat(long fromMillis, long bytes, long endMillis) {
        assertThat(link.endOfTransfer(fromMillis * Micros.MILLISECOND, bytes))
                .isEqualTo(endMillis * Micros.MILLISECOND);
    }

    @ParameterizedTest
    @CsvSource({"0, 400", "800, 1050", "1950, 2200"})
    void aLatencyThatSpansTwoPeriodsHasAShareOfEach(long fromMillis, long endMillis) {
        assertThat(link.endOfLatency(fromMillis * Micros.MILLISECOND)).isEqualTo(endMillis * Micros.MILLISECOND);
    }

    @Test
    void aConstantLinkHasNoLatency() {
        assertThat(LinkProfile.constant(8_000_000).endOfLatency(7)).isEqualTo(7);
        assertThat(LinkProfile.constant(8_000_000).endOfTransfer(7, 100)).isEqualTo(107);
    }
}
