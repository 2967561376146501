package dev.matinee.protocol.server;

import java.util.List;

/**
 * A server that keeps its state through a planned change. A server that implements only {@link Server} starts empty
 * instead, and is reported to its peers and clients as down and then up, as after a crash.
 *
 * <p>There are two kinds of change.
 *
 * <ul>
 *   <li>In a <em>warm restart</em>, the server crashes but its disk survives. The new state machine gets the items of
 *       {@link #saveStore}. Peers and clients are told of the crash, and give up whatever they had at this server.
 *   <li>In a <em>move</em> to another JVM, the new state machine gets the items of {@link #saveStore} and then those of
 *       {@link #handOver}. Peers and clients are told nothing. Their messages wait, and then go to the successor, which
 *       must answer every request that is still open and carry on every stream.
 * </ul>
 *
 * <p>In both cases the successor has a higher {@link Context#incarnation}, and no timers or gauge values until it sets
 * them again. The runtime sends the items in pages, so there may be any number of them.
 */
public interface MovableServer extends Server {
    /** Returns what the server stores: the state that a disk would keep. The call must have no effect. */
    List<SavedItem> saveStore();

    /**
     * Returns the work in progress, such as open requests, playing streams and reservations. It is the last input
     * before a move, and may still send messages and replies. {@link #saveStore} is called after it.
     */
    List<SavedItem> handOver();

    /**
     * Takes over a predecessor's items, in the order in which they were saved. It is called right before
     * {@link #onStart}, and only in a warm restart or a move. After a move, {@code onStart} names the servers that the
     * predecessor believed to be up, and any change since then follows through {@link #onMembership}.
     */
    void restore(List<SavedItem> items);
}
