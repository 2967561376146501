package dev.matinee.node.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueType;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.message.ToShard;
import dev.matinee.protocol.directory.sync.SyncMessage;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Checks that every message between JVMs can be serialised, and the Pekko settings that protect a node and its caches.
 */
class WireSettingsTest {
    /** What Artery adds to a message once its compression tables are in use. {@code SharedClusterIT} measures it. */
    private static final int ARTERY_BYTES = 34;

    @Test
    void everyRemoteMessageAndEffectIsRegistered() {
        Set<Class<?>> local =
                Set.of(ToServer.MembershipChanged.class, ToServer.Relocated.class, ToServer.Terminate.class);

        assertThat(RemoteCodec.REMOTE_TYPES)
                .containsAll(leaves(RemoteMessage.class).toList())
                .containsAll(leaves(ToServer.class)
                        .filter(type -> !local.contains(type))
                        .toList())
                .containsAll(leaves(ServerEffect.class).toList());
    }

    @Test
    void aReportSurvivesTheCodec() {
        EventId eventId = new EventId(3, 2, 1L << 40);
        ToDriver report = new ToDriver.StepReport(
                new ServerId(3),
                1,
                eventId,
                List.of(
                        new ServerEffect.MessageSent(eventId, new ServerId(1), 42, 17, true),
                        new ServerEffect.Replied(new Reply.Redirect(5, new ServerId(2))),
                        new ServerEffect.AlarmSet(eventId, 9),
                        new ServerEffect.Counted(9, new Counter("c"), 2),
                        new ServerEffect.GaugeSet(new Gauge("g"), 1, Long.MAX_VALUE)),
                true);

        assertThat(RemoteCodec.get().decode(RemoteCodec.get().encode(report))).isEqualTo(report);
    }

    /** The rows are a small cluster in its first second, and a thousand servers after a month. */
    @ParameterizedTest
    @CsvSource({"0, 1, 1, 500000", "999, 998, 2000000, 2600000000000"})
    void aProtocolMessagesEnvelopeSurvivesAndHasAboutTheTypicalSize(int from, int to, long serial, long nowMicros) {
        Message message = new SyncMessage.Ack(1, 1, 1);
        ToShard envelope = new ToShard(
                ToShard.THIS_NODE,
                (short) -7,
                new ToServer.PeerMessage(new ServerId(to), new EventId(from, 1, serial), nowMicros, message));
        ShardSerializer serializer = new ShardSerializer();

        byte[] bytes = serializer.toBinary(envelope);

        assertThat(serializer.fromBinary(bytes)).isEqualTo(envelope);
        assertThat(ARTERY_BYTES + bytes.length - RemoteCodec.get().size(message))
                .isCloseTo(ShardSerializer.TYPICAL_ENVELOPE_BYTES, org.assertj.core.api.Assertions.within(4));
    }

    @Test
    void nodesStayOnLoopbackWithoutJavaSerializationOrPassivation() {
        Config pekko = ActorSystems.nodeConfig(Endpoint.loopback().config()).getConfig("pekko");

        assertThat(pekko.getString("remote.artery.canonical.hostname")).isEqualTo("127.0.0.1");
        assertThat(pekko.getBoolean("actor.allow-java-serialization")).isFalse();
        assertThat(pekko.getString("cluster.sharding.passivation.strategy")).isEqualTo("none");
    }

    @Test
    void noProcessAllowsRemoteDeploymentOrRunsInTestMode() {
        for (Config config : List.of(
                ActorSystems.nodeConfig(ConfigFactory.empty()), ActorSystems.driverConfig(ConfigFactory.empty()))) {
            assertThat(config.getBoolean("pekko.remote.deployment.enable-allow-list"))
                    .isTrue();
            assertThat(config.getStringList("pekko.remote.deployment.allowed-actor-classes"))
                    .isEmpty();
            assertThat(config.getBoolean("pekko.remote.artery.advanced.test-mode"))
                    .isFalse();
        }
    }

    @Test
    void nothingThatCarriesAHeartbeatSharesTheServersThreads() {
        Config pekko = ActorSystems.nodeConfig(ConfigFactory.empty()).getConfig("pekko");

        assertThat(pekko.getValue("actor.internal-dispatcher").valueType()).isEqualTo(ConfigValueType.OBJECT);
        assertThat(Stream.of(
                                "cluster.use-dispatcher",
                                "remote.artery.advanced.use-control-stream-dispatcher",
                                "remote.artery.advanced.use-dispatcher")
                        .map(pekko::getString))
                .doesNotHaveDuplicates()
                .doesNotContain("pekko.actor.default-dispatcher");
    }

    /** Pekko silently ignores a key that it does not know, or that is in the wrong place. */
    @ParameterizedTest
    @ValueSource(strings = {"node", "driver", "proxy"})
    void everyPekkoKeyThatWeSetExists(String file) {
        Config known = ConfigFactory.defaultReference();

        assertThat(ConfigFactory.parseResources("matinee/" + file + ".conf")
                        .getConfig("pekko")
                        .entrySet())
                .extracting(entry -> "pekko." + entry.getKey())
                .filteredOn(key -> !key.matches("pekko.actor.serializ.*|pekko.coordinated-shutdown.phases.*"))
                .allMatch(known::hasPathOrNull);
    }

    @Test
    void aNonLoopbackAddressNeedsTlsOrTheInsecureFlag() {
        assertThatThrownBy(() -> new Endpoint("0.0.0.0", 0, Optional.empty(), false))
                .hasMessageContaining("--insecure");
        assertThat(new Endpoint("0.0.0.0", 0, Optional.empty(), true)
                        .config()
                        .getString("pekko.remote.artery.canonical.hostname"))
                .isEqualTo("0.0.0.0");
    }

    private static Stream<Class<?>> leaves(Class<?> type) {
        return type.isSealed()
                ? Arrays.stream(type.getPermittedSubclasses()).flatMap(WireSettingsTest::leaves)
                : Stream.of(type);
    }
}
