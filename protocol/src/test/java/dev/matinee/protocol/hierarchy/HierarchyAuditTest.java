package dev.matinee.protocol.hierarchy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.runtime.AuditFixture;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.ServerStep.Envelope;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each check of the tree's audits notices the damage that it is for. */
class HierarchyAuditTest {
    private static final ServerId ROOT = new ServerId(0);
    private static final ServerId HOST = new ServerId(1);
    private static final ServerId PROXY = new ServerId(2);
    private static final ReservationId CLAIM = new ReservationId(PROXY, 1, 1);
    private static final Video VIDEO = new Video(1, 100, 8);
    private static final String TIMER = "a timer";

    private final AuditFixture cluster = new AuditFixture("""
            protocol = hierarchy
            workload.trace = "no forecast"
            hierarchy {
              servers = [{ name = root }, { name = host, parent = root, storage = 0, link = 80b/s }
                         { name = proxy, parent = host, storage = 0 }]
              bit-rates = [8b/s], multicast = none
            }""");

    @BeforeEach
    void playOneStream() {
        cluster.ask(PROXY, 1, VIDEO.id());
        assertThat(cluster.check(PROXY, TIMER)).isEmpty();
        cluster.deliverAll();
        List.of(ROOT, HOST, PROXY)
                .forEach(server -> assertThat(cluster.check(server, TIMER)).isEmpty());
    }

    @Test
    void aPathWithAGap() {
        assertThat(cluster.finalAudit().disagreements(cluster.servers())).isEmpty();
        cluster.servers().get(HOST).onMessage(PROXY, new HierarchyMessage.Release(CLAIM));
        assertThat(cluster.check(HOST, TIMER)).isEmpty();
        assertThat(cluster.check(PROXY, TIMER)).singleElement().asString().contains("freed without notice");
        assertThat(cluster.finalAudit().disagreements(cluster.servers()))
                .singleElement()
                .asString()
                .contains("not reserved");
        assertThat(cluster.finalAudit().leaks(cluster.servers()))
                .containsExactly("root has leaked a reservation", "proxy has leaked a reservation");
    }

    /** A new state machine in the old one's place stands for a server that has forgotten which claims have ended. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aClaimThatIsReservedAgainUnlessItsServerHasRestarted(boolean hasRestarted) {
        cluster.start(ROOT, 1);
        assertThat(cluster.check(ROOT, TIMER)).isEmpty();
        if (hasRestarted) {
            cluster.stepAudit().onStateLost(ROOT);
        }
        cluster.servers()
                .get(ROOT)
                .onMessage(HOST, new HierarchyMessage.Seek(CLAIM, VIDEO, 0, 0, 0, List.of(PROXY, HOST)));
        assertThat(cluster.check(ROOT, TIMER))
                .isEqualTo(hasRestarted ? List.of() : List.of("holds a reservation again after it has ended there"));
    }

    @Test
    void aStreamThatEndsOnALateRejectionWithoutARelease() {
        cluster.servers().get(PROXY).onClient(new ClientMessage.Close(1));
        assertThat(cluster.check(PROXY, new Envelope(HOST, new HierarchyMessage.Reject(CLAIM))))
                .singleElement()
                .asString()
                .contains("without releasing it");
    }

    @Test
    void inputsThatAreIgnored() {
        assertThat(cluster.check(PROXY, new Envelope(HOST, new HierarchyMessage.Revoked(CLAIM))))
                .singleElement()
                .asString()
                .contains("has been revoked");
        assertThat(cluster.check(PROXY, new ServerEvent.FromClient(new ClientMessage.Close(1))))
                .singleElement()
                .asString()
                .contains("has closed");
        assertThat(cluster.check(HOST, new Envelope(PROXY, new HierarchyMessage.Release(CLAIM))))
                .singleElement()
                .asString()
                .contains("has been released");
    }

    @Test
    void aSeekToAnAncestorThatIsDown() {
        Envelope seek = new Envelope(ROOT, new HierarchyMessage.Seek(CLAIM, VIDEO, 0, 0, 0, List.of()));
        assertThat(cluster.checkSendingToDownServer(HOST, seek))
                .singleElement()
                .asString()
                .contains("sends a seek");
    }

    @Test
    void aRejectionThatReleasesNothing() {
        Envelope grant = new Envelope(ROOT, new HierarchyMessage.Grant(CLAIM, VIDEO, 0, List.of(PROXY, HOST, ROOT)));
        Envelope reject = new Envelope(PROXY, new HierarchyMessage.Reject(CLAIM));
        assertThat(cluster.check(HOST, grant, reject))
                .singleElement()
                .asString()
                .contains("rejects a path");
        assertThat(cluster.check(HOST, grant, reject, new Envelope(ROOT, new HierarchyMessage.Release(CLAIM))))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPendingPathNeedsAReleaseUnlessItIsRejected(boolean isRejected) {
        ReservationId pending = new ReservationId(PROXY, 1, 2);
        cluster.ask(PROXY, 2, 2);
        assertThat(cluster.check(PROXY, TIMER)).isEmpty();
        cluster.servers()
                .get(ROOT)
                .onMessage(HOST, new HierarchyMessage.Seek(pending, VIDEO, 0, 0, 0, List.of(PROXY, HOST)));
        assertThat(cluster.check(ROOT, TIMER)).isEmpty();
        cluster.servers().get(PROXY).onMessage(HOST, new HierarchyMessage.Reject(pending));
        Message input = isRejected ? new HierarchyMessage.Reject(pending) : new HierarchyMessage.Started(pending);
        assertThat(cluster.check(PROXY, new Envelope(HOST, input))).hasSize(isRejected ? 0 : 1);
    }

    @Test
    void aRevocationThatIsUnderWayIsNoViolation() {
        cluster.servers().get(HOST).onMembership(PROXY, false);
        assertThat(cluster.check(HOST, TIMER)).isEmpty();
        assertThat(cluster.check(PROXY, TIMER)).isEmpty();
    }

    @Test
    void aMessageToItselfThatIsLeftInTheQueue() {
        ((TreeServer) cluster.servers().get(PROXY)).streams().start(new MulticastStream(new Request(2, VIDEO, 0)));
        assertThat(cluster.check(PROXY, TIMER)).containsExactly("has left a message to itself undelivered");
    }
}
