package dev.matinee.node.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.matinee.node.message.ToProxy;
import dev.matinee.node.transport.BuildId;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.Greeting;
import dev.matinee.node.transport.SilenceCause;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** A serving proxy names each peer that it cannot use, once, and says why. */
class PeerDiagnosticsTest {
    private static final String PEER = "127.0.0.1:7365";
    private static final String ADDRESS = Endpoint.addressOf(PEER);

    private final List<String> log = new CopyOnWriteArrayList<>();
    private final PeerDiagnostics diagnostics =
            new PeerDiagnostics("settings", address -> SilenceCause.NOT_MATINEE, log::add);

    @Test
    void aPeerOfAnotherBuildIsNamedOnceAndAgainWhenItIsUsable() {
        diagnostics.onGreeting(new Greeting(ADDRESS, 1, Greeting.PROXY, "0ther"));
        diagnostics.onGreeting(new Greeting(ADDRESS, 1, Greeting.PROXY, "0ther"));
        diagnostics.onGreeting(new Greeting(ADDRESS, 2, Greeting.PROXY, BuildId.ofMatinee()));
        diagnostics.onUp(PEER);

        assertThat(log).hasSize(2).allMatch(line -> line.contains(PEER));
        assertThat(log.get(0)).contains("another build of Matinee (0ther");
        assertThat(log.get(1)).contains("is in use now");
    }

    @Test
    void aNodeOfAClusterIsNoPeer() {
        diagnostics.onGreeting(new Greeting(ADDRESS, 1, Greeting.NODE, BuildId.ofMatinee()));

        assertThat(log).singleElement().asString().contains("is a node, and not a proxy");
    }

    @Test
    void aPeerWithOtherSettingsIsAlwaysRefusedButNamedOnce() {
        ToProxy.Heartbeat other = new ToProxy.Heartbeat(1, 7, 9000, "other settings");

        assertThat(diagnostics.checkSettings(ADDRESS, other)).isFalse();
        assertThat(diagnostics.checkSettings(ADDRESS, other)).isFalse();
        assertThat(diagnostics.checkSettings(ADDRESS, new ToProxy.Heartbeat(1, 8, 9000, "settings")))
                .isTrue();
        assertThat(log).singleElement().asString().contains(PEER, "another origin");
    }

    @Test
    void aPeerThatStaysSilentIsNamedWithTheCause() {
        diagnostics.onSilent(PEER, 0);
        diagnostics.onSilent(PEER, TimeUnit.SECONDS.toNanos(11));

        await().pollInterval(Duration.ofMillis(5)).until(() -> !log.isEmpty());
        assertThat(log).singleElement().asString().contains(PEER, "another program");
    }
}
