package dev.matinee.harness.metrics;

import dev.matinee.protocol.server.ServerId;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * The counts of one fault, from its start until the next fault. {@link FaultCostTracker} updates the fields. A runtime
 * uses the public methods for what it knows to belong to this fault, even if another has begun since.
 */
public final class FaultWindow {
    final FaultLabel label;

    /** The servers that the fault put out of action. */
    final SortedSet<ServerId> servers = new TreeSet<>();

    final Set<ServerId> unrecovered = new HashSet<>();

    /** When the fault began on the network clock, or empty if it has not yet. */
    OptionalLong beganMicros = OptionalLong.empty();

    /** For a drain or a balance, the delay until its first server began to move, or empty if none has. */
    OptionalLong queuedMicros = OptionalLong.empty();

    /** The delay until one of the servers was first taken for dead, or empty if none was. */
    OptionalLong detectMicros = OptionalLong.empty();

    /** The delay until the last of the servers was back, or empty if one of them never was. */
    OptionalLong reviveMicros = OptionalLong.empty();

    /** For each server that was started again, how many bytes it cached when it stopped, and when it was back. */
    final Map<ServerId, Long> bytesBefore = new HashMap<>();

    final Map<ServerId, Long> bytesAfter = new HashMap<>();

    long longestWaitMicros;
    long delayed;
    long refused;
    long unanswered;
    long interrupted;
    long messages;
    /** Of the downloads that ended in the window, their number, total time and bytes from the origin. */
    long downloads;

    double downloadMicros;
    long originBytes;
    long resumed;
    long unfinished;

    final PlaybackTotals playback = new PlaybackTotals();

    long handoverPages;
    long handoverBytes;

    FaultWindow(FaultLabel label) {
        this.label = label;
    }

    /** Records that the fault puts these servers out of action. */
    public void markFaulty(Collection<ServerId> faulty) {
        servers.addAll(faulty);
        if (unrecovered.addAll(faulty)) {
            reviveMicros = OptionalLong.empty();
        }
    }

    /**
     * Records that a drain or a balance begins to move a server. Nothing is out of action while the change is queued,
     * so its time to revive counts from its first move.
     */
    public void markMoving(ServerId server, long networkMicros) {
        if (queuedMicros.isEmpty()) {
            queuedMicros = delayUntil(networkMicros);
            beganMicros = OptionalLong.of(networkMicros);
        }
        markFaulty(List.of(server));
    }

    /** Counts one page that a moving server has handed over, with its encoded size. */
    public void recordPage(int bytes) {
        handoverPages++;
        handoverBytes += bytes;
    }

    long atMicros() {
        return label.atMicros();
    }

    /** Returns the time from the fault's start to this time on the network clock. */
    OptionalLong delayUntil(long networkMicros) {
        return OptionalLong.of(networkMicros - beganMicros.orElseThrow());
    }
}
