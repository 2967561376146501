package dev.matinee.protocol.server;

import java.util.List;

/**
 * One role of a protocol, as a state machine. The virtual-time engine and the cluster's actor host the same object.
 *
 * <p>Calls never overlap. A server reaches the world only through its {@link Context}, and knows only what it was told.
 */
public interface Server {

    /** The first call, with the other servers that are up. */
    void onStart(List<ServerId> others);

    void onClient(ClientMessage message);

    /** Messages can be lost, repeated and reordered. */
    void onMessage(ServerId from, Message message);

    void onTimer(Timer timer);

    void onMembership(ServerId server, boolean up);
}
