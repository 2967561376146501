package dev.matinee.protocol.directory.purge;

import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.Purge;
import dev.matinee.protocol.transfer.PurgeHistory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells one peer of the purges that it has not confirmed. One notice is under way at a time, and is repeated with a
 * growing wait for as long as the peer is up.
 */
final class PurgeSender {
    /** The peer has not confirmed a notice in time. */
    record NoticeTimeout(ServerId peer) implements Timer {}

    /** A notice ends with the purge that takes its paths beyond this length, which keeps it within a frame. */
    private static final int MAX_NOTICE_CHARS = 32 * 1024;

    private final Context context;
    private final Network network;
    private final ServerId peer;
    private boolean up;
    private int round;
    private boolean awaitsAck;
    private int failedTries;

    /** What the peer has confirmed since it was last heard to be up, or null before its first acknowledgement. */
    private @Nullable List<Purge.Id> confirmed;

    PurgeSender(Context context, Network network, ServerId peer) {
        this.context = context;
        this.network = network;
        this.peer = peer;
    }

    /** A peer that comes up may have lost its disk, so its earlier confirmations no longer count. */
    void setUp(boolean isUp) {
        up = isUp;
        if (isUp) {
            round++;
            confirmed = null;
        }
        stopWaiting();
    }

    private void stopWaiting() {
        if (awaitsAck) {
            context.cancel(new NoticeTimeout(peer));
        }
        awaitsAck = false;
        failedTries = 0;
    }

    boolean isUp() {
        return up;
    }

    boolean hasConfirmed(Purge.Id purge) {
        return confirmed != null && purge.isAmong(confirmed);
    }

    boolean lagsBehind(PurgeHistory history) {
        return !history.known().stream().allMatch(this::hasConfirmed);
    }

    /** Sends the next notice, unless none is needed or one is under way. */
    void sendIfDue(PurgeHistory history) {
        if (up && !awaitsAck && lagsBehind(history)) {
            awaitsAck = true;
            List<Purge> purges = confirmed == null ? List.of() : firstPageOf(history.missedBy(confirmed));
            context.send(peer, new PurgeMessage.PurgeNotice(currentRound(), purges));
            context.setTimeout(new NoticeTimeout(peer), network.backoffMicros(failedTries));
        }
    }

    private static List<Purge> firstPageOf(List<Purge> purges) {
        int count = 0;
        for (int chars = 0; count < purges.size() && chars < MAX_NOTICE_CHARS; count++) {
            chars += purges.get(count).pattern().path().length();
        }
        return List.copyOf(purges.subList(0, count));
    }

    private PurgeMessage.Round currentRound() {
        return new PurgeMessage.Round(context.incarnation(), round);
    }

    /** An acknowledgement that says nothing new is a repeat. Answering it too would multiply the messages. */
    void onAck(PurgeMessage.PurgeAck ack) {
        List<Purge.Id> before = confirmed;
        boolean isNews = before == null || !ack.inForce().stream().allMatch(id -> id.isAmong(before));
        if (isNews && ack.round().equals(currentRound())) {
            confirmed = ack.inForce();
            stopWaiting();
        }
    }

    void onTimeout() {
        awaitsAck = false;
        failedTries++;
    }
}
