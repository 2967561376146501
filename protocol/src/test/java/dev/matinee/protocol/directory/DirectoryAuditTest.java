package dev.matinee.protocol.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.sync.SyncMessage;
import dev.matinee.protocol.runtime.AuditFixture;
import dev.matinee.protocol.runtime.ServerStep.Envelope;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.Purge;
import dev.matinee.protocol.transfer.PurgeHistory;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferServer;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each check of the directory protocol's audits notices the damage that it is for. */
class DirectoryAuditTest {
    private static final ServerId OWNER = new ServerId(0);
    private static final ServerId READER = new ServerId(1);
    private static final Envelope ACK = new Envelope(READER, new SyncMessage.Ack(1, 1, 1));

    private final AuditFixture cluster = new AuditFixture("servers { count = 2, capacity = 1000 }, store.policy = lru");

    @BeforeEach
    void announceOneVideo() {
        cluster.ask(OWNER, 1, 7);
        cluster.deliverAll();
        assertThat(cluster.check(OWNER, ACK)).isEmpty();
        assertThat(cluster.finalAudit().disagreements(cluster.servers())).isEmpty();
    }

    @Test
    void anUpdateThatWasNeverSent() {
        Envelope forged = new Envelope(OWNER, new SyncMessage.Update(1, 2, List.of(new Holding(8, 100))));
        cluster.servers().get(READER).onMessage(OWNER, forged.message());
        assertThat(cluster.check(READER, forged))
                .containsExactly("has an index of proxy-1 that has an update that this incarnation never sent");
        assertThat(cluster.finalAudit().disagreements(cluster.servers()))
                .containsExactly("the directory of proxy-2 is wrong about proxy-1");
    }

    /** A new state machine with the old one's incarnation stands for a reader that has dropped an update. */
    @Test
    void anIndexThatIsWrongWithNothingInFlight() {
        cluster.start(READER, 1);
        assertThat(cluster.check(OWNER, ACK))
                .containsExactly("has an index at proxy-2 that is wrong although every update has been acknowledged");
        cluster.start(READER, 2);
        assertThat(cluster.check(OWNER, ACK)).isEmpty();
    }

    @Test
    void anUpdateToAPeerThatIsDown() {
        assertThat(cluster.checkSendingToDownServer(
                        OWNER, new Envelope(READER, new SyncMessage.Update(1, 2, List.of()))))
                .singleElement()
                .asString()
                .contains("sends an update");
    }

    @ParameterizedTest
    @CsvSource({"7, 50, 0", "7, 51, 1", "8, 0, 0", "8, 1, 1"})
    void aPromiseOfTooMuch(long video, long promisedBytes, int violations) {
        Envelope fetch = new Envelope(READER, new FetchMessage.Fetch(2, new Video(video, 100, 8), 50));
        assertThat(cluster.check(OWNER, fetch, new Envelope(READER, new FetchMessage.FetchReply(2, promisedBytes))))
                .hasSize(violations);
    }

    @Test
    void anOpenFetchAndAPurgeThatOnlyOneProxyKnows() {
        AuditFixture relays = new AuditFixture("servers.count = 2, network.transfers = timed, directory.relay = true");
        relays.ask(OWNER, 1, 7);
        PurgeHistory history =
                PurgeHistory.EMPTY.with(new Purge(new Purge.Id(READER, 1, 1), PurgePattern.EVERYTHING), 1);
        ((TransferServer) relays.servers().get(READER)).onTransfer(new TransferEvent.PurgesFound(history));
        assertThat(relays.finalAudit().disagreements(relays.servers()))
                .containsExactly("proxy-1 has left a fetch open", "the proxies do not all know the same purges");
    }
}
