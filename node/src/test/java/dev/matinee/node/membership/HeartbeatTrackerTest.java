package dev.matinee.node.membership;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.node.message.ToProxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Checks which changes a sequence of heartbeats and silences is reported as. */
class HeartbeatTrackerTest implements HeartbeatTracker.Listener {
    private static final String FINGERPRINT = "shared settings";
    private static final long SECOND_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final List<String> changes = new ArrayList<>();
    private final HeartbeatTracker tracker = new HeartbeatTracker(2, this);

    @Test
    void aPeerIsUpFromItsFirstHeartbeatUntilThreeSecondsAfterItsLast() {
        tracker.recordHeartbeat(new ToProxy.Heartbeat(1, 7, 9000, FINGERPRINT), 0);
        tracker.recordHeartbeat(new ToProxy.Heartbeat(1, 7, 9000, FINGERPRINT), SECOND_NANOS);

        tracker.expireSilentPeers(4 * SECOND_NANOS);
        assertThat(tracker.isUp(1)).isTrue();

        tracker.expireSilentPeers(4 * SECOND_NANOS + 1);
        assertThat(tracker.isUp(1)).isFalse();
        assertThat(changes).containsExactly("1 up on 9000", "1 down");
    }

    @Test
    void aRestartedPeerIsReportedDownAndThenUpOnItsNewPort() {
        tracker.recordHeartbeat(new ToProxy.Heartbeat(1, 7, 9000, FINGERPRINT), 0);
        tracker.recordHeartbeat(new ToProxy.Heartbeat(1, 8, 9001, FINGERPRINT), 1);

        assertThat(changes).containsExactly("1 up on 9000", "1 down", "1 up on 9001");
    }

    @Test
    void aPeerThatStaysDownIsTriedAtEveryCallAtFirstAndThenEveryFiveSeconds() {
        assertThat(LongStream.range(0, 20).filter(second -> tracker.isAttemptDue(1, second * SECOND_NANOS)))
                .containsExactly(0L, 1L, 2L, 3L, 4L, 9L, 14L, 19L);

        tracker.recordHeartbeat(new ToProxy.Heartbeat(1, 7, 9000, FINGERPRINT), 20 * SECOND_NANOS);

        assertThat(tracker.isAttemptDue(1, 21 * SECOND_NANOS)).isTrue();
    }

    @Override
    public void onPeerUp(int proxy, int slicePort) {
        changes.add(proxy + " up on " + slicePort);
    }

    @Override
    public void onPeerDown(int proxy) {
        changes.add(proxy + " down");
    }
}
