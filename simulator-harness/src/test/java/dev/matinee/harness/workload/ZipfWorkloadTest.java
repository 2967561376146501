package dev.matinee.harness.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.Scenarios;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The made-up workload has the statistics that it claims. */
class ZipfWorkloadTest {

    @Test
    void gapsAreExponentialAndRanksFollowZipf() {
        List<Arrival> arrivals = first(100_000, "catalog.videos=100", "workload.zipf-exponent=1");

        long longGaps = IntStream.range(1, arrivals.size())
                .filter(i -> arrivals.get(i).atMicros() - arrivals.get(i - 1).atMicros() > 4 * Micros.SECOND)
                .count();
        Map<Long, Long> byVideo =
                arrivals.stream().collect(Collectors.groupingBy(a -> a.video().id(), Collectors.counting()));
        double harmonic100 = 5.1874;
        assertThat(arrivals.get(99_999).atMicros()).isCloseTo(200_000 * Micros.SECOND, withinPercentage(1));
        assertThat(longGaps / 1e5).isCloseTo(Math.exp(-2), within(0.005));
        assertThat(byVideo.get(1L) / 1e5).isCloseTo(1 / harmonic100, within(0.005));
        assertThat(byVideo.get(10L) / 1e5).isCloseTo(0.1 / harmonic100, within(0.002));
    }

    @Test
    void thePolicyAndTheNetworkLeaveTheRequestsAsTheyWere() {
        assertThat(first(100, "store.policy=lru", "network.loss=0.5", "servers.count=7"))
                .isEqualTo(first(100))
                .isNotEqualTo(first(100, "seed=2"));
    }

    @Test
    void sizesFollowFromLengthsAndBitRates() {
        Stream<Long> sizes = first(500, "catalog.length=[30m, 60m]", "catalog.bit-rate=[2Mb/s, 4Mb/s]").stream()
                .map(arrival -> arrival.video().sizeBytes());

        assertThat(sizes).containsOnly(450_000_000L, 900_000_000L, 1_800_000_000L);
    }

    private static List<Arrival> first(int count, String... changes) {
        return Stream.generate(Scenarios.of(changes).workload().arrivals()::next)
                .limit(count)
                .toList();
    }
}
