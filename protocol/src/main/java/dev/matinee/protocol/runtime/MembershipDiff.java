package dev.matinee.protocol.runtime;

import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Remembers which incarnation of each server one observer takes to be up, and turns each new sighting into the "up" and
 * "down" events that the observer must be told. The observer is a server, or the clients' load balancer.
 *
 * <p>A server that has restarted is reported as down and then up, even if nobody saw it down in between. It has lost
 * its state, and the "down" is what makes the observer give up whatever relied on that state.
 *
 * <p>A server that has moved with its state must not be reported. So the incarnation that is observed here is always
 * that of the server's last start without its state, which the runtimes call its <em>epoch</em>.
 */
public final class MembershipDiff {
    /** The incarnation of a server that is down. */
    public static final long DOWN = 0;

    /** Hears the changes, in order. */
    @FunctionalInterface
    public interface Listener {
        void onMembership(ServerId server, boolean up);
    }

    private final long[] incarnations;
    private final Listener listener;

    /** Starts with every server taken to be down. */
    public MembershipDiff(int servers, Listener listener) {
        this.incarnations = new long[servers];
        this.listener = listener;
    }

    /** Records what the observer knows already, without telling it. */
    public void assume(ServerId server, long incarnation) {
        incarnations[server.index()] = incarnation;
    }

    /** Whether {@link #observe} would tell the observer anything. */
    public boolean isChange(ServerId server, long incarnation) {
        return incarnations[server.index()] != incarnation;
    }

    /** Records that the server was seen in this incarnation, or {@link #DOWN}, and tells the listener any change. */
    public void observe(ServerId server, long incarnation) {
        boolean changed = isChange(server, incarnation);
        boolean wasUp = isUp(server);
        assume(server, incarnation);
        if (changed && wasUp) {
            listener.onMembership(server, false);
        }
        if (changed && incarnation != DOWN) {
            listener.onMembership(server, true);
        }
    }

    /** Returns the servers that the observer takes to be up, in order of id. */
    public List<ServerId> serversUp() {
        return IntStream.range(0, incarnations.length)
                .filter(index -> incarnations[index] != DOWN)
                .mapToObj(ServerId::new)
                .toList();
    }

    /** Returns the incarnation in which the observer last saw the server, or {@link #DOWN}. */
    public long incarnationOf(ServerId server) {
        return incarnations[server.index()];
    }

    public boolean isUp(ServerId server) {
        return incarnations[server.index()] != DOWN;
    }
}
