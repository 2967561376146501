package dev.matinee.protocol.server;

import java.util.List;

/**
 * One server of a protocol, as a state machine. The same class runs in virtual time and on a live cluster.
 *
 * <p>Calls never overlap, so an implementation needs no locks, and a call must not block. A server acts only through
 * its {@link Context}, and knows about other servers only what these calls have told it. When the server stops or
 * crashes, the object is discarded without a further call, and its timers are cancelled. A {@link MovableServer} can
 * pass its state to a successor.
 */
public interface Server {

    /**
     * Called once, before any input.
     *
     * @param others the other servers that are believed to be up. Later changes come through {@link #onMembership}.
     */
    void onStart(List<ServerId> others);

    /**
     * Handles a client's request, or the close of a stream. Some server must answer each request, during this call or
     * later, with a {@link Reply.Answer}.
     */
    void onClient(ClientMessage message);

    /**
     * Handles a message from a server. Messages can be lost, repeated and reordered. One can come from a server that is
     * believed to be down, or be meant for an earlier incarnation of this server.
     */
    void onMessage(ServerId from, Message message);

    /** Handles a timer that this server set and has not cancelled. A timer fires once. */
    void onTimer(Timer timer);

    /**
     * Handles the report that another server is up, or down. A report comes some time after the event, and can be
     * wrong: a server that is reported as down may only be paused or cut off, and come back with all its state. A
     * server that has restarted is reported as down and then as up.
     */
    void onMembership(ServerId server, boolean up);

    /**
     * Returns a few lines on what this server believes and is doing, for the command {@code show} of a script. That
     * command itself prints whom the server believes to be up, what it has reported as held, its gauges and its timers.
     * The call must have no effect.
     */
    default List<String> describe() {
        return List.of();
    }
}
