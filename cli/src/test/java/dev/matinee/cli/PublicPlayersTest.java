package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One BOLA viewer of a real film over recorded links, against the figures of the Sabre simulator at commit 09b03bb. */
class PublicPlayersTest {
    @ParameterizedTest
    @CsvSource({
        "3g-2010-09-13_1046CEST, timed, 780563, 259.524, 53",
        "3g-2010-09-21_1735CEST, timed, 1091362, 28.754, 4",
        "3g-2010-09-28_1407CEST, timed, 2340377, 13.203, 4",
        "3g-2010-09-28_1407CEST, instant, 2340377, 13.203, 4",
        "4g-bicycle-2, timed, 5623794, 0, 0"
    })
    void bolaPlaysAsInSabre(String link, String transfers, double bitsPerSecond, double stallSeconds, int stalls)
            throws IOException {
        JsonNode metrics = Invocation.of(
                        "run",
                        Invocation.ROOT.resolve("conf/viewer.conf").toString(),
                        "--json",
                        "--set=catalog.segment=none",
                        "--set=catalog.ladder=[]",
                        "--set=catalog.film=" + ExternalTools.data("player/bbb.json"),
                        "--set=viewers.link=" + ExternalTools.data("player/" + link + ".json"),
                        "--set=network.transfers=" + transfers)
                .json()
                .findValue("metrics");
        assertThat(metrics.get("played_bits_per_second").asDouble()).isCloseTo(bitsPerSecond, withinPercentage(0.01));
        assertThat(metrics.get("stall_s").asDouble()).isCloseTo(stallSeconds, withinPercentage(0.01));
        assertThat(metrics.get("stalls").asInt()).isEqualTo(stalls);
    }
}
