package dev.matinee.harness.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ToDriver;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The driver holds back for a cluster that is slow, but not for messages that are lost. */
class InFlightTrackerTest {
    private final EventQueue clock = new EventQueue();
    private final InFlightTracker tracker = new InFlightTracker(clock, 1_000);
    private long serial;

    @Test
    void oneRequestFillsTheWindowUntilRequestsAreSeenToCauseFewMessages() {
        tracker.sent(EventId.ofDriver(1));
        assertThat(tracker.isBacklogged()).isTrue();

        for (int input = 1; input <= 50; input++) {
            tracker.onReport(new ToDriver.StepReport(new ServerId(0), 1, EventId.ofDriver(input), List.of(), true));
            tracker.sent(EventId.ofDriver(input + 1));
        }
        assertThat(tracker.isBacklogged()).isFalse();
    }

    @Test
    void whereNothingCanBeLostTheDriverWaitsForAsLongAsItTakes() {
        send(64);

        clock.runUntil(Micros.HOUR);

        assertThat(tracker.isBacklogged()).isTrue();
    }

    @Test
    void messagesArePresumedLostSoonOnlyIfThereIsASignOfAFault() {
        tracker.expectLosses();
        send(256);

        clock.runUntil(100 * Micros.MILLISECOND);
        assertThat(tracker.isBacklogged()).isTrue();
        tracker.setSignOfFault(true);
        assertThat(tracker.isBacklogged()).isFalse();
        assertThat(tracker.isEmpty()).isFalse();

        clock.runUntil(2 * Micros.SECOND);
        assertThat(tracker.isEmpty()).isTrue();
    }

    @Test
    void aSlowDeliveryShowsThatTheOthersAreLateAndNotLost() {
        tracker.expectLosses();
        tracker.setSignOfFault(true);
        send(257);

        clock.runUntil(400 * Micros.MILLISECOND);
        tracker.handled(new EventId(0, 1, 1));

        assertThat(tracker.isBacklogged()).isTrue();
    }

    private void send(int messages) {
        IntStream.range(0, messages).forEach(i -> tracker.sent(new EventId(0, 1, ++serial)));
    }
}
