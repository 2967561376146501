package dev.matinee.node.membership;

import static java.util.Objects.requireNonNull;

import dev.matinee.node.message.ToProxy;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.server.ServerId;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * The failure detector of a proxy that serves real video. It decides from heartbeats alone which other proxies are up.
 *
 * <p>A peer is up from its first heartbeat until it has been silent for three seconds. A heartbeat with a different
 * incarnation means that the peer has restarted, which is reported as down and then up. Each proxy decides for itself,
 * so two proxies may disagree about a third. Proxies are identified by their index in the sorted list of addresses that
 * they all share.
 *
 * <p>This class sends nothing and reads no clock. Calls must not overlap.
 */
public final class HeartbeatTracker {
    /** How often a proxy should send its heartbeats and call {@link #expireSilentPeers}. */
    public static final Duration HEARTBEAT_INTERVAL = Duration.ofMillis(500);

    private static final long SILENCE_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(3);

    /**
     * After a long partition, TCP can wait for two minutes before it tries again. So a peer that has been down for this
     * long is tried only at this interval. In between, Artery closes the idle connection, as {@code proxy.conf} tells
     * it to, and the next attempt opens a new one.
     */
    private static final long SLOW_ATTEMPT_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** Receives the tracker's decisions, in order, on the thread that called the tracker. */
    public interface Listener {
        /** Called when a peer is first heard from, or is back. It serves slices over HTTP on the given port. */
        void onPeerUp(int proxy, int slicePort);

        void onPeerDown(int proxy);
    }

    /** The port on which a peer serves slices, and when its latest heartbeat arrived. */
    private record LastHeartbeat(int slicePort, long arrivedNanos) {}

    /** When the first and the latest attempt were made to reach a peer that is down. */
    private record Attempts(long firstNanos, long latestNanos) {}

    private final Listener listener;
    private final Map<Integer, Attempts> attemptsByPeer = new HashMap<>();
    private final MembershipDiff membershipDiff;
    private final Map<Integer, LastHeartbeat> peersUp = new HashMap<>();

    /**
     * Starts with every peer taken to be down.
     *
     * @param proxies the number of proxies, this one included
     */
    public HeartbeatTracker(int proxies, Listener listener) {

        this.listener = listener;
        this.membershipDiff = new MembershipDiff(proxies, this::onMembership);
    }

    /** Records a heartbeat from a proxy that has the same settings as this one. */
    public void recordHeartbeat(ToProxy.Heartbeat heartbeat, long nowNanos) {
        attemptsByPeer.remove(heartbeat.proxy());
        peersUp.put(heartbeat.proxy(), new LastHeartbeat(heartbeat.slicePort(), nowNanos));
        membershipDiff.observe(new ServerId(heartbeat.proxy()), heartbeat.incarnation());
    }

    /** Reports as down each peer that has been silent for too long. */
    public void expireSilentPeers(long nowNanos) {
        peersUp.entrySet().stream()
                .filter(peer -> nowNanos - peer.getValue().arrivedNanos() > SILENCE_TIMEOUT_NANOS)
                .map(Map.Entry::getKey)
                .toList()
                .forEach(this::markDown);
    }

    /** Returns whether to send now to a peer that is down, and if so, records that as an attempt. */
    public boolean isAttemptDue(int proxy, long nowNanos) {
        Attempts attempts = attemptsByPeer.getOrDefault(proxy, new Attempts(nowNanos, nowNanos));
        boolean isDue = nowNanos - attempts.firstNanos() < SLOW_ATTEMPT_NANOS
                || nowNanos - attempts.latestNanos() >= SLOW_ATTEMPT_NANOS;
        if (isDue) {
            attemptsByPeer.put(proxy, new Attempts(attempts.firstNanos(), nowNanos));
        }
        return isDue;
    }

    public boolean isUp(int proxy) {
        return peersUp.containsKey(proxy);
    }

    private void markDown(int proxy) {
        peersUp.remove(proxy);
        membershipDiff.observe(new ServerId(proxy), MembershipDiff.DOWN);
    }

    private void onMembership(ServerId peer, boolean up) {
        int proxy = peer.index();
        if (up) {
            listener.onPeerUp(proxy, requireNonNull(peersUp.get(proxy)).slicePort());
        } else {
            listener.onPeerDown(proxy);
        }
    }
}
