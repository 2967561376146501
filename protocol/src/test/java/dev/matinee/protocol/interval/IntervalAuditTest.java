package dev.matinee.protocol.interval;

import static org.assertj.core.api.Assertions.assertThat;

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

/** Each check of the interval protocol's audits notices the damage that it is for. */
class IntervalAuditTest {
    private static final ServerId KEEPER = new ServerId(0);
    private static final ServerId PRIMARY = new ServerId(1);
    private static final ServerId DISK = new ServerId(2);
    private static final String TIMER = "a timer";

    /** The primary has no memory, so the other host holds the interval of the second of two streams. */
    private final AuditFixture cluster = new AuditFixture("""
            protocol = interval
            servers { count = 2, capacity = 10, capacities.host-2 = 0 }
            interval { forward = round-robin, hash = xor, disk-bandwidth = 80b/s }""");

    private StreamState first;
    private StreamState second;
    private ReservationId claim;

    @BeforeEach
    void playTwoStreams() {
        for (long request = 1; request <= 2; request++) {
            cluster.ask(PRIMARY, request, 4);
            assertThat(cluster.check(PRIMARY, TIMER)).isEmpty();
            cluster.deliverAll();
            List.of(KEEPER, DISK, PRIMARY)
                    .forEach(server -> assertThat(cluster.check(server, TIMER)).isEmpty());
        }
        StreamRegistry registry =
                ((IntervalHost) cluster.servers().get(PRIMARY)).primary().registry();
        first = registry.find(1).orElseThrow();
        second = registry.find(2).orElseThrow();
        claim = second.intervalLease.request.claim();
    }

    private void releaseUnasked() {
        cluster.servers().get(KEEPER).onMessage(PRIMARY, new IntervalMessage.Release(claim, List.of()));
        assertThat(cluster.check(KEEPER, TIMER)).isEmpty();
    }

    @Test
    void aLeaseThatIsFreedWithoutNotice() {
        assertThat(cluster.finalAudit().disagreements(cluster.servers())).isEmpty();
        releaseUnasked();
        assertThat(cluster.check(PRIMARY, TIMER)).singleElement().asString().contains("freed without notice");
        assertThat(cluster.finalAudit().disagreements(cluster.servers()))
                .singleElement()
                .asString()
                .contains("host-1 does not hold");
        cluster.stepAudit().onStateLost(KEEPER);
        assertThat(cluster.check(PRIMARY, TIMER)).isEmpty();
    }

    @Test
    void leasesThatAreLeft() {
        assertThat(cluster.finalAudit().leaks(cluster.servers()))
                .containsExactly(
                        "host-1 has leaked an interval",
                        "host-2 has leaked an interval",
                        "disk has leaked an interval");
    }

    @Test
    void aReleaseOrANoticeThatIsIgnored() {
        assertThat(cluster.check(PRIMARY, new Envelope(KEEPER, new IntervalMessage.Evicted(claim, List.of()))))
                .singleElement()
                .asString()
                .contains("has been revoked");
        assertThat(cluster.check(KEEPER, new ServerEvent.Membership(PRIMARY, false)))
                .singleElement()
                .asString()
                .contains("of a server that is down");
        assertThat(cluster.check(KEEPER, new Envelope(PRIMARY, new IntervalMessage.Release(claim, List.of()))))
                .singleElement()
                .asString()
                .contains("has been released");
    }

    @Test
    void aLeaseThatIsGivenUpWithoutARelease() {
        cluster.servers().get(PRIMARY).onClient(new ClientMessage.Close(2));
        assertThat(cluster.check(PRIMARY, TIMER)).singleElement().asString().contains("without releasing it");
    }

    @Test
    void aStreamThatGoesOnAfterItsClose() {
        assertThat(cluster.check(PRIMARY, new ServerEvent.FromClient(new ClientMessage.Close(2))))
                .singleElement()
                .asString()
                .contains("has closed");
    }

    @Test
    void aRouteToAHostThatIsDown() {
        Envelope route = new Envelope(PRIMARY, new IntervalMessage.Route(first.request, 0, List.of()));
        assertThat(cluster.checkSendingToDownServer(KEEPER, route))
                .singleElement()
                .asString()
                .contains("routes a request");
        assertThat(cluster.checkSendingToDownServer(PRIMARY, route))
                .anyMatch(violation -> violation.contains("relies on a server"));
    }

    @Test
    void streamsThatDoNotPlayFromTheirLeases() {
        first.source = null;
        second.source = StreamState.Source.DISK;
        assertThat(cluster.check(PRIMARY, TIMER))
                .hasSize(2)
                .allMatch(violation -> violation.contains("has been granted"));
    }

    @Test
    void aStreamThatHasLostItsLease() {
        first.diskLease = null;
        assertThat(cluster.check(PRIMARY, TIMER))
                .containsExactly(
                        "has a stream that neither has a lease nor has asked for one",
                        "has leases that do not match those of its streams");
    }

    @Test
    void anIntervalOfTheWrongSize() {
        second.intervalLease = new Lease(second, new LeaseRequest(claim, 9, second.endMicros, 0, false), KEEPER);
        assertThat(cluster.check(PRIMARY, TIMER)).singleElement().asString().contains("does not reach exactly");
    }

    @Test
    void aLeaseThatTwoServersGrant() {

        cluster.servers()
                .get(DISK)
                .onMessage(PRIMARY, new IntervalMessage.Offer(second.intervalLease.request, List.of()));
        assertThat(cluster.check(DISK, TIMER)).containsExactly("holds a reservation that has been granted before");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPendingLeaseNeedsAReleaseUnlessItIsDeclined(boolean isDeclined) {
        cluster.ask(PRIMARY, 3, 4);
        assertThat(cluster.check(PRIMARY, TIMER)).isEmpty();
        LeaseRequest pending = ((IntervalHost) cluster.servers().get(PRIMARY))
                .primary()
                .registry()
                .find(3)
                .orElseThrow()
                .intervalLease
                .request;
        cluster.servers().get(KEEPER).onMessage(PRIMARY, new IntervalMessage.Offer(pending, List.of()));
        assertThat(cluster.check(KEEPER, TIMER)).isEmpty();
        cluster.servers().get(PRIMARY).onClient(new ClientMessage.Close(3));
        Message input = isDeclined
                ? new IntervalMessage.Declined(pending.claim(), List.of())
                : new IntervalMessage.Routed(3, List.of());
        assertThat(cluster.check(PRIMARY, new Envelope(KEEPER, input))).hasSize(isDeclined ? 0 : 1);
    }

    @Test
    void aMessageToItselfThatIsLeftInTheQueue() {
        ((IntervalHost) cluster.servers().get(KEEPER)).primary().admit(new Request(3, first.request.video(), 0));
        ((IntervalHost) cluster.servers().get(KEEPER)).primary().admit(new Request(4, first.request.video(), 0));
        assertThat(cluster.check(KEEPER, TIMER)).containsExactly("has left a message to itself undelivered");
    }
}
