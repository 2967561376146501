package dev.matinee.protocol.server;

import java.util.List;
import java.util.SortedMap;

/**
 * Verifies a protocol's invariants over a whole cluster: some at every step, and the others at the end of a run whose
 * faults have ended. It runs in virtual time, under chaos or with {@code audit = true}.
 *
 * <p>An audit is the only code that sees the state of more than one server. It gets the objects that
 * {@link Deployment#create} made, and may cast them to the protocol's own classes. The methods are called in the order
 * in which they are declared, and each string that they return is reported as one violation.
 */
public interface Audit {

    /**
     * Returns a description of each broken invariant that must hold at all times, such as that no two servers hold the
     * same claim. Unlike the other methods, it is called after every step of every server, while faults are in force
     * and messages are in flight. That happens under chaos, in a script, and with {@code audit = every-step}.
     *
     * @param servers the state machines of the running servers
     */
    default List<String> invariants(SortedMap<ServerId, Server> servers) {
        return List.of();
    }

    /**
     * Returns the longest that a server may deliberately delay an update, as for batching, in media time. The run
     * continues for this long before {@link #disagreements} is called.
     */
    default long settlingMicros() {
        return 0;
    }

    /**
     * Returns a description of each inconsistency between the servers, or an empty list if they have converged. It is
     * called when no message is in flight. Streams may still be playing.
     *
     * @param servers the state machines of the running servers
     */
    List<String> disagreements(SortedMap<ServerId, Server> servers);

    /**
     * Returns a description of each resource that is still reserved, or an empty list if there is none. It is called
     * well after every stream has ended, and only if one of the protocol's outcomes opens a stream.
     *
     * @param servers the state machines of the running servers
     */
    default List<String> leaks(SortedMap<ServerId, Server> servers) {
        return List.of();
    }
}
