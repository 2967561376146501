package dev.matinee.node.membership;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.Config;
import dev.matinee.node.transport.ActorSystems;
import dev.matinee.node.transport.Endpoint;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.pekko.actor.AddressFromURIString;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The split brain resolver waits longer in a larger cluster, and breaks a tie by address. */
class ResolverTimingsTest {
    /** From five nodes on, these are half of the times in Pekko's manual, which assumes half as much gossip. */
    @ParameterizedTest
    @CsvSource({"1, 3000", "3, 3000", "5, 3500", "10, 5000", "20, 6500", "50, 8500"})
    void theWaitGrowsWithTheCluster(int jvms, long millis) {
        Config cluster =
                ActorSystems.nodeConfig(new ResolverTimings(jvms).config()).getConfig("pekko.cluster");

        assertThat(cluster.getDuration("split-brain-resolver.stable-after")).hasMillis(millis);
        assertThat(cluster.getDuration("down-removal-margin")).hasMillis(millis / 3);
    }

    @ParameterizedTest
    @CsvSource({"a:9000, a:10000", "a:2, b:1", "10.0.0.10:1, 10.0.0.9:1"})
    void theTieGoesToTheSameAddressAsInPekko(String winner, String loser) {
        List<String> addresses = List.of(Endpoint.addressOf(loser), Endpoint.addressOf(winner));

        assertThat(ResolverTimings.tieWinnerOf(addresses))
                .isEqualTo(Endpoint.addressOf(winner))
                .isEqualTo(Collections.min(
                        addresses,
                        Comparator.comparing(
                                AddressFromURIString::parse, org.apache.pekko.cluster.Member.addressOrdering())));
    }
}
