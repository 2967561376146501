package dev.matinee.node.host;

import dev.matinee.node.message.ToProxy;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.Greeting;
import dev.matinee.node.transport.SilenceCause;
import dev.matinee.node.transport.TransportEvent;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Tells the operator of a serving proxy why it does not cooperate with some peer: the peer is silent, is not a proxy,
 * or has another build or other settings. Each problem is logged once, and so is its end. Only the actor calls this
 * class.
 */
final class PeerDiagnostics {
    /** Proxies that start together need a few seconds to find each other. */
    private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final long LOSS_LOG_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Addresses that are not in the list of peers can have problems too, so their number needs a bound. */
    private static final int MAX_REMEMBERED = 1_000;

    private final String fingerprint;
    private final Function<String, SilenceCause> silenceCauses;
    private final Consumer<String> log;

    /** By host and port, the problem that was logged last. The thread that looks into a silence adds to it too. */
    private final Map<String, String> problems = new ConcurrentHashMap<>();

    /** By host and port, since when each peer that is down has said nothing. */
    private final Map<String, Long> silentSinceNanos = new HashMap<>();

    /** The peers whose present silence has been looked into. */
    private final Set<String> diagnosed = ConcurrentHashMap.newKeySet();

    private long nextLossLogNanos = System.nanoTime();

    /**
     * Creates the diagnostics, given a way to find out why the process at a Pekko address is silent, which may
     * block.
     */
    PeerDiagnostics(String fingerprint, Function<String, SilenceCause> silenceCauses, Consumer<String> log) {
        this.fingerprint = fingerprint;
        this.silenceCauses = silenceCauses;
        this.log = log;
    }

    void onGreeting(Greeting greeting) {
        String peer = Endpoint.hostAndPort(greeting.address());
        silentSinceNanos.remove(peer);
        greeting.mismatchWith(Greeting.PROXY).ifPresent(mismatch -> report(peer, mismatch));
    }

    /** Returns whether the heartbeat's sender has the settings that all proxies must share. */
    boolean checkSettings(String sender, ToProxy.Heartbeat heartbeat) {
        boolean same = heartbeat.fingerprint().equals(fingerprint);
        if (!same) {
            report(Endpoint.hostAndPort(sender), "has another origin, list of peers, slice size or lookup");
        }
        return same;
    }

    /** Must be called regularly for each peer that is down, with its host and port. */
    void onSilent(String peer, long nowNanos) {
        long silenceNanos = nowNanos - silentSinceNanos.computeIfAbsent(peer, unused -> nowNanos);
        if (silenceNanos > SILENCE_NANOS && diagnosed.add(peer)) {
            // Finding the cause blocks, so it cannot be done on the actor's thread.
            ForkJoinPool.commonPool().execute(() -> {
                SilenceCause cause = silenceCauses.apply(Endpoint.addressOf(peer));
                if (diagnosed.contains(peer)) {
                    report(peer, cause.description());
                }
            });
        }
    }

    void onUp(String peer) {
        silentSinceNanos.remove(peer);
        diagnosed.remove(peer);
        if (problems.remove(peer) != null) {
            log.accept("The peer " + peer + " is in use now");
        }
    }

    /** Logs the loss of a message to or from a peer that is up. The protocol repairs the damage. */
    void onLoss(TransportEvent.Lost loss) {
        // A full queue drops thousands of messages at once.
        if (System.nanoTime() - nextLossLogNanos >= 0) {
            nextLossLogNanos = System.nanoTime() + LOSS_LOG_INTERVAL_NANOS;
            log.accept(loss.description());
        }
    }

    private void report(String peer, String problem) {
        boolean hasRoom = problems.size() < MAX_REMEMBERED || problems.containsKey(peer);
        if (hasRoom && !problem.equals(problems.put(peer, problem))) {
            log.accept("Going on without the peer " + peer + ", which " + problem);
        }
    }
}
