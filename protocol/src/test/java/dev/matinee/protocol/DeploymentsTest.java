package dev.matinee.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.runtime.SingleStoreSpec;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the built-in protocols make of their settings, apart from how their servers behave. */
class DeploymentsTest {
    private static final String TREE =
            "protocol = hierarchy, catalog { videos = 2, length = 30s }, hierarchy.bit-rates = [8Mb/s]\n";

    private static Deployment deploy(String hocon) {
        Settings settings = Settings.parse(hocon);
        return ProtocolRegistry.read(settings).deploy(settings, new RandomStreams(1));
    }

    private static ServableDeployment proxies(String hocon) {
        return (ServableDeployment) deploy("servers.count = 3, " + hocon);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            servers.count = 2                                            # set by hierarchy.levels
            hierarchy.batching-interval = 61m                            # at most 1h
            hierarchy.servers = [{ name = root, storage = 59999999 }]    # takes 0.060GB
            network.timeout = 999us                                      # 1ms or more
            """)
    void aWrongTreeIsRefused(String setting, String error) {
        assertThatThrownBy(() -> deploy(TREE + setting))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(error);
    }

    @Test
    void aTreeAtItsLimitsIsAccepted() {
        String limits = "hierarchy { batching-interval = 1h, servers = [{ name = root, storage = 60MB }] },"
                + " network.timeout = 1ms";
        assertThat(deploy(TREE + limits).serverNames()).containsExactly("root");
    }

    @Test
    void aServerThatJoinsLaterIsOnTheRosterAndAnUnknownOneGetsNoCapacity() {
        assertThat(deploy("script = [{ at = 1s, join = proxy-5 }, { at = 1s, join = host-2 }]")
                        .serverNames())
                .containsExactly("proxy-1", "proxy-5");
        assertThatThrownBy(() -> deploy("servers.capacities.proxy-2 = 1GB")).hasMessageContaining("unknown key");
    }

    @Test
    void everyProtocolSaysHowFullItsServersAre() {
        assertThat(Stream.of("", "protocol = interval", TREE)
                        .map(hocon -> deploy(hocon).fill().orElseThrow().name()))
                .containsExactly("stored_bytes", "interval_bytes", "stored_bytes");
    }

    @Test
    void theMapperCannotLeave() {
        Deployment crisp = deploy("directory.lookup = crisp");
        assertThat(crisp.servers()).map(crisp::mayLeave).containsExactly(true, false);
    }

    @ParameterizedTest
    @CsvSource({"servers.count = 1, true", "servers.count = 2, false", "network.transfers = timed, false"})
    void onlyOneProxyWithInstantTransfersIsASingleStore(String setting, boolean isSingle) {
        assertThat(SingleStoreSpec.of(deploy(setting)).isPresent()).isEqualTo(isSingle);
    }

    @Test
    void onlyAStoreOfWholeVideosThatNeedsNoFutureCanServe() {
        for (String policy : List.of("belady", "segment-lru")) {
            String hocon = "store.policy = " + policy;
            assertThatThrownBy(() -> proxies(hocon).forServing(Settings.parse(hocon)))
                    .hasMessageContaining("kept whole");
        }
        assertThat(proxies("")
                        .forServing(Settings.parse(""))
                        .get("directory.relay")
                        .asBoolean())
                .isTrue();
    }

    /** The script {@code carp.txt} shows video 1 going to proxy-2 and, without that, to proxy-1. */
    @Test
    void onlyAHashGivesAVideoPreferredKeepers() {
        List<ServerId> ranking = Stream.of(1, 0, 2).map(ServerId::new).toList();
        assertThat(proxies("directory.lookup = carp").preferredKeepersOf(1)).isEqualTo(ranking);
        assertThat(proxies("directory.placement = pooled").preferredKeepersOf(1))
                .isEqualTo(ranking);
        assertThat(proxies("").preferredKeepersOf(1)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "broadcast, PEER, true, download_peer",
        "broadcast, PEER, false, peer_hit",
        "carp, PEER, true, peer_hit",
        "broadcast, ORIGIN, true, download_home",
        "broadcast, ORIGIN, false, home_hit"
    })
    void aRealResponseHasTheOutcomeOfItsSource(
            String lookup, ServableDeployment.Source source, boolean kept, String outcome) {
        assertThat(proxies("directory.lookup = " + lookup)
                        .outcomeOf(source, kept)
                        .label())
                .isEqualTo(outcome);
    }

    @Test
    void anAuditWaitsForTheNextDigestOrBatch() {
        assertThat(deploy("directory { lookup = digest, digest.period = 7s }")
                        .audit()
                        .settlingMicros())
                .isEqualTo(7 * Micros.SECOND);
        assertThat(deploy("directory.batch = 2s").audit().settlingMicros()).isEqualTo(2 * Micros.SECOND);
    }
}
